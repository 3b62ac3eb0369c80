using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Estimation.Sampling;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Methods;

/// <summary>All in the response's own units.</summary>
internal sealed record SpikeSlabOptions
{
    /// <summary>The slab's rate λ₁.</summary>
    public double Slab { get; init; } = 1;

    /// <summary>Stop when a sweep moves the orthonormalised coefficients by less than this.</summary>
    public double Threshold { get; init; } = 0.01;

    /// <summary>σ², where it is known.</summary>
    public double? NoiseVariance { get; init; }
}

/// <summary>
/// Block coordinate ascent to a posterior mode of the spike-and-slab group lasso, on groups with XᵀX = nI.
/// The ladder of λ₀ only spans the useful range if σ is near 1, so the response keeps its own units here.
/// </summary>
internal sealed class SpikeSlabSearch
{
    public const int MostSweeps = 1000;

    private const int QuickSweeps = 100;
    private const int GroupsPerUpdate = 10;

    /// <summary>The mode of the scaled inverse χ²₃ whose 90% quantile is the response's variance, as a share of it.</summary>
    private const double StartingShare = 0.5843743741551833 / 5;

    private readonly GroupLayout _groups;
    private readonly SpikeSlabOptions _options;
    private readonly RotatedGroups _model;
    private readonly double _n;
    private readonly double _deviation;
    private readonly int _shrunkGroups;

    /// <summary>For each rotated column, what gives it the sum of squares n; 0 for a collinear one.</summary>
    private readonly double[] _stretches;

    /// <summary>For each group: p_g, less its collinear columns; λ₀√p_g; p_g log(λ₀√p_g / λ₁); and ‖β_g‖.</summary>
    private readonly (int Rank, double Spike, double LogRatio, double Norm)[] _states;

    private readonly double[] _cross;
    private readonly double[] _values;
    private double _noiseVariance;
    private double _logSpikeOdds;
    private bool _learnsNoise;
    private int _activeGroups;
    private int _activeColumns;
    private int _untilUpdate = GroupsPerUpdate;

    public SpikeSlabSearch(TrainingSet training, SpikeSlabOptions options)
    {
        (_groups, _options, _model, _n) = (training.Groups, options, new(training.Form, training.Groups), training.Form.Weight);
        _deviation = 1 / training.Scaling.ResponseMultiplier;
        _shrunkGroups = _groups.Droppable.Count();
        _stretches = Array.ConvertAll(_model.Squares, square => square > 0 ? Math.Sqrt(_n / square) : 0);
        _states = [.. Enumerable.Range(0, _groups.Count)
            .Select(group => (_groups.Size(group) - _groups.Part<double>(_stretches, group).Count(0), 0.0, 0.0, 0.0))];
        (_cross, _values) = (new double[_groups.LargestSize], new double[_groups.LargestSize]);
        _noiseVariance = options.NoiseVariance ?? StartingVariance;
    }

    private double ResponseVariance => _deviation * _deviation;

    /// <summary>The slab shrinks each group by σ²λ₁/n, so from a larger start even the strongest could be shrunk to 0 for good.</summary>
    private double StartingVariance => Math.Min(StartingShare * ResponseVariance, _n / (_options.Slab * _options.Slab));

    /// <summary>Goes on from the last mode to one at this λ₀. False if the sweeps ran out.</summary>
    public bool Climb(double spike, CancellationToken cancellation)
    {
        foreach (ref var state in _states.AsSpan())
        {
            state.Spike = spike * Math.Sqrt(state.Rank);
            state.LogRatio = state.Rank * Math.Log(state.Spike / _options.Slab);
        }

        for (var sweeps = 1; sweeps <= MostSweeps; sweeps++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Sweep() < _options.Threshold)
            {
                _learnsNoise |= sweeps <= QuickSweeps && _options.NoiseVariance is null;
                return true;
            }
        }

        return false;
    }

    /// <summary>For each column of the standardised training set.</summary>
    public double[] Coefficients()
    {
        var coefficients = new double[_groups.Columns];
        for (var group = 0; group < _groups.Count; group++)
        {
            if (_states[group].Norm > 0)
            {
                _model.Unrotate(group, _groups.Part<double>(coefficients, group));
            }
        }

        return coefficients;
    }

    /// <summary>Returns the norm of the change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sweep()
    {
        double change = 0;
        for (var group = 0; group < _groups.Count; group++)
        {
            change += Update(group);
            if (--_untilUpdate == 0)
            {
                _untilUpdate = GroupsPerUpdate;
                UpdateShareAndNoise();
            }
        }

        return Math.Sqrt(change / _n) * _deviation;
    }

    /// <summary>β_g = (1 − σ²λ*/‖z‖)₊ z/n if ‖z‖ > Δ, else 0. Returns the squared change of the standardised fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Update(int group)
    {
        var cross = _model.PartialCross(group, _cross);
        var stretches = _groups.Part<double>(_stretches, group);
        double square = 0;
        for (var axis = 0; axis < cross.Length; axis++)
        {
            square += cross[axis] * cross[axis] * stretches[axis] * stretches[axis];
        }

        ref var state = ref _states[group];
        var (norm, logOdds) = (Math.Sqrt(square) * _deviation, _logSpikeOdds + state.LogRatio);
        var share = _groups.IsKept(group) ? 1
            : norm > SelectionThreshold(state.Spike, logOdds)
                ? Math.Max(0, 1 - (_noiseVariance * Penalty(state.Spike, logOdds, state.Norm) / norm))
            : 0;
        if (share == 0 && state.Norm == 0)
        {
            return 0;
        }

        var entered = Math.Sign(share * norm) - Math.Sign(state.Norm);
        _activeGroups += _groups.IsKept(group) ? 0 : entered;
        _activeColumns += entered * state.Rank;
        state.Norm = share * norm / _n;
        double change = 0;
        for (int axis = 0, column = _groups.Start(group); axis < cross.Length; axis++, column++)
        {
            _values[axis] = share * cross[axis] * stretches[axis] * stretches[axis] / _n;
            var step = _values[axis] - _model.Coefficients[column];
            change += step * step * _model.Squares[column];
        }

        _model.Move(group, cross, _values.AsSpan(0, cross.Length));
        return change;
    }

    /// <summary>λ* = λ₁p* + λ₀(1 − p*) at this ‖β_g‖, where <paramref name="logOdds"/> is the spike's at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Penalty(double spike, double logOdds, double norm) =>
        spike - ((spike - _options.Slab) / (1 + Math.Exp(logOdds - ((spike - _options.Slab) * norm))));

    /// <summary>The threshold Δ below which a group is set to 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SelectionThreshold(double spike, double logOdds)
    {
        // Beyond this, 1 + e^x is e^x in every digit.
        var (logSlab, penalty) = logOdds > 37 ? (-logOdds, spike) : (-Math.Log(1 + Math.Exp(logOdds)), Penalty(spike, logOdds, 0));
        var excess = penalty - _options.Slab;
        return (excess * excess) + (2 * _n * logSlab / _noiseVariance) > 0
            ? Math.Sqrt(-2 * _n * _noiseVariance * logSlab) + (_noiseVariance * _options.Slab)
            : _noiseVariance * penalty;
    }

    private void UpdateShareAndNoise()
    {
        // θ = (1 + active) / (1 + 2G).
        _logSpikeOdds = Math.Log(((2.0 * _shrunkGroups) - _activeGroups) / (1 + _activeGroups));
        if (_learnsNoise)
        {
            _noiseVariance = _model.SumOfSquares * ResponseVariance / (_n + 2);
        }

        // A fit that can interpolate drives σ², and with it every threshold, to 0 for good. So σ² starts over,
        // unless the model is small: then the signal is merely strong.
        if (_learnsNoise && _noiseVariance < ResponseVariance / _n && 2 * _activeColumns > _n)
        {
            (_noiseVariance, _learnsNoise) = (StartingVariance, false);
        }
    }
}
