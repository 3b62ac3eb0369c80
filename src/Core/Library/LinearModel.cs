using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core;

/// <summary>The fit on all rows at one λ, in the data's units.</summary>
public sealed class LinearModel
{
    private readonly double[] _coefficients;
    private readonly BaselineHazard? _baseline;
    private readonly Family _family;

    internal LinearModel(
        double lambda, double intercept, double[] coefficients, IReadOnlyList<string> selected, Family family, BaselineHazard? baseline) =>
        (Lambda, Intercept, _coefficients, SelectedGroups, _family, _baseline) =
            (lambda, intercept, coefficients, selected, family, baseline);

    /// <summary>The kind of response. The intercept and the coefficients are on the scale of its link.</summary>
    public ResponseFamily Family => _family.Kind;

    internal BaselineHazard? WholeBaseline => _baseline;

    internal Family Response => _family;

    /// <summary>The penalty that it was fitted at.</summary>
    public double Lambda { get; }

    /// <summary>The link where every column is 0. In a Cox model it only makes the average row's link 0.</summary>
    public double Intercept { get; }

    /// <summary>
    /// One for each column, in the order that the columns were given. Those of dropped groups are 0, or their <see cref="Background"/>.
    /// </summary>
    public IReadOnlyList<double> Coefficients => _coefficients.AsReadOnly();

    /// <summary>Under <see cref="PriorKind.Hybrid"/>, the part of each coefficient that is the background's. Otherwise null.</summary>
    public IReadOnlyList<double>? Background { get; internal init; }

    /// <summary>The variance of the background's part of the link, over that plus the selected groups' own, kept ones aside.</summary>
    public double BackgroundShare { get; internal init; }

    /// <summary>The groups in the model, kept ones too, in the order of <see cref="GroupedData.Groups"/>.</summary>
    public IReadOnlyList<string> SelectedGroups { get; }

    /// <summary>Their names, in ordinal order.</summary>
    internal string[] Strata { get; init; } = [];

    /// <summary>
    /// Predicts one row's mean, probability or relative risk, with an offset of 0. For matched sets it is the odds relative to the
    /// average row's. The result is NaN if a column with a coefficient other than 0 is NaN or infinite.
    /// </summary>
    /// <exception cref="ArgumentException">The number of columns is not the model's.</exception>
    public double Predict(ReadOnlySpan<double> x) => Predict(x, 0);

    /// <summary>Predicts one row with its offset, for a model that was fitted with <see cref="GroupedData.Offsets"/>.</summary>
    public double Predict(ReadOnlySpan<double> x, double offset) => _family.InverseLink(Link(x) + offset);

    /// <summary>For a Cox model: the probability that a row has no event up to this time.</summary>
    /// <remarks>Beyond the end of follow-up it stays at its last value, and a warning goes to <see cref="Trace"/>.</remarks>
    /// <exception cref="InvalidOperationException">It is of another family, has strata, or is a step without a baseline.</exception>
    public double Survival(ReadOnlySpan<double> x, double time, double offset = 0) => Baseline.Strata is null
        ? Survival(Baseline, time, Link(x) + offset)
        : throw new InvalidOperationException($"The model has a baseline hazard for each stratum. Call {nameof(SurvivalInStratum)}.");

    /// <summary>The same for a row of one of the <see cref="GroupedData.Strata"/>.</summary>
    /// <exception cref="ArgumentException">The training data had no such stratum.</exception>
    /// <exception cref="InvalidOperationException">It is of another family, or a step without a baseline.</exception>
    public double SurvivalInStratum(string stratum, ReadOnlySpan<double> x, double time, double offset = 0) =>
        Baseline.Strata is not null && BaselineIn(stratum) is { } own
            ? Survival(own, time, Link(x) + offset)
            : throw new ArgumentException($"The training data had no stratum '{stratum}', so it has no baseline hazard.", nameof(stratum));

    /// <summary>One row's linear predictor, without any offset.</summary>
    /// <exception cref="ArgumentException">The number of columns is not the model's.</exception>
    public double Link(ReadOnlySpan<double> x)
    {
        if (x.Length != _coefficients.Length)
        {
            throw new ArgumentException($"The model has {_coefficients.Length} columns, but x has {x.Length}.", nameof(x));
        }

        var sum = Intercept;
        for (var column = 0; column < x.Length; column++)
        {
            sum += _coefficients[column] == 0 ? 0 : _coefficients[column] * x[column];
        }

        return double.IsFinite(sum) ? sum : double.NaN;
    }

    /// <summary>Predicts each row, as <see cref="Predict(ReadOnlySpan{double})"/> does.</summary>
    public double[] Predict(double[,] x) => Array.ConvertAll(Arguments.Rows(x), row => Predict(row));

    /// <inheritdoc cref="Predict(double[,])"/>
    public double[] Predict(Matrix<double> x) => Array.ConvertAll(Arguments.Rows(x), row => Predict(row));

    /// <summary>Null where the training data had no such stratum.</summary>
    internal BaselineHazard? BaselineIn(string? stratum) => Baseline.Strata is not { } strata ? Baseline
        : Array.BinarySearch(Strata, stratum, StringComparer.Ordinal) is >= 0 and var place ? strata[place]
        : null;

    private BaselineHazard Baseline => _baseline ?? throw new InvalidOperationException(
        "Only a Cox model has a baseline hazard, and on large data only a result's Model and the steps that the rules pick.");

    private static double Survival(BaselineHazard baseline, double time, double link)
    {
        if (baseline.BeyondFollowUp([Arguments.InRange(time, time >= 0, "0 or more", nameof(time))], "The time") is { } warning)
        {
            Trace.TraceWarning(LibraryWording.Of(warning));
        }

        return baseline.Survival(time, link);
    }
}
