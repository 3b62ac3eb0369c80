using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Posterior;

/// <summary>Fits a normal posterior and the prior's precisions in turn, until the ELBO settles.</summary>
internal abstract class PosteriorFit(GroupLayout groups, IGroupPrior prior, Workspace workspace)
{
    /// <summary>With a link: a standard deviation of 2.5 at most, which keeps the fit to separated data finite.</summary>
    protected const double LinkPrecision = 1 / (2.5 * 2.5);

    private readonly double[] _inverseDiagonal = new double[groups.Columns];
    private readonly List<double> _elbo = new(capacity: 64);

    /// <summary>The likelihood's quadratic, as the last cycle had it.</summary>
    public abstract QuadraticForm Form { get; }

    /// <summary>As the last cycle solved it.</summary>
    public abstract RidgeSystem System { get; }

    public abstract CredibleRegion Region { get; }

    public GroupMoments Moments { get; } = new(groups.Count);

    /// <summary>One value for each cycle.</summary>
    public IReadOnlyList<double> Elbo => _elbo;

    public IGroupPrior Prior => prior;

    protected GroupLayout Groups => groups;

    protected double[] ColumnPrecisions { get; } = new double[groups.Columns];

    /// <summary>The kept columns' part of log |D⁻¹|.</summary>
    protected double KeptLogPrecision { get; } = groups.KeptColumns * Math.Log(NoisePrior.KeptPrecision);

    /// <summary>What is added to the precision of every group that is not kept.</summary>
    protected virtual double LeastPrecision => 0;

    public static PosteriorFit For(TrainingSet training, PriorKind kind, Tau tau, Workspace workspace)
    {
        var (groups, form) = (training.Groups, training.Form);
        var prior = PriorType.Of(kind).Start(groups, tau, form.Weight);
        return training.Expansion is { } expansion
            ? new Laplace(expansion, prior, workspace) { History = training.Split.IsAllRows ? [] : null }
            : training.Noise is { } noise ? new FixedQuadratic(form, noise, groups, prior, workspace)
            : new Cavi(form, groups, prior, workspace);
    }

    /// <summary>Runs to the end. False if the limit on cycles came before convergence.</summary>
    public virtual bool Run(CaviOptions options)
    {
        while (_elbo.Count < options.MaxCycles)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            Cycle();
            if (!options.RunsAllCycles && _elbo is [.., var before, var now] && prior.HasSettled(before, now, options.Tolerance, Moments))
            {
                return true;
            }
        }

        return options.RunsAllCycles;
    }

    /// <summary>After a run on all rows, how each cycle differed from one on a fixed quadratic.</summary>
    public virtual CycleCorrection[] Corrections() => [];

    public void Cycle()
    {
        if (_elbo.Count > 0)
        {
            prior.Update(Moments);
        }

        for (var group = 0; group < groups.Count; group++)
        {
            Moments.Precisions[group] = groups.IsKept(group) ? NoisePrior.KeptPrecision : prior.Precision(group) + LeastPrecision;
            groups.Part<double>(ColumnPrecisions, group).Fill(Moments.Precisions[group]);
        }

        _elbo.Add(FitCoefficients());
    }

    /// <summary>For the new precisions. Returns the ELBO.</summary>
    protected abstract double FitCoefficients();

    /// <summary>Notes each group's moments, with the variances of <see cref="System"/>.</summary>
    protected void Summarise(double[] mean)
    {
        System.InverseDiagonal(_inverseDiagonal);
        for (var group = 0; group < groups.Count; group++)
        {
            double trace = 0;
            foreach (var entry in groups.Part<double>(_inverseDiagonal, group))
            {
                trace += entry;
            }

            (Moments.MeanSquares[group], Moments.Traces[group]) = (Vectors.SumOfSquares(groups.Part<double>(mean, group)), trace);
        }
    }
}
