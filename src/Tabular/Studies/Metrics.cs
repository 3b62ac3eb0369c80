using System.Runtime.Serialization;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace VgpencrCluster.Tabular.Studies;

/// <summary>Selected groups against true ones.</summary>
[DataContract]
internal readonly record struct Confusion(
    [property: DataMember(Order = 0)] int TruePositives,
    [property: DataMember(Order = 1)] int FalsePositives,
    [property: DataMember(Order = 2)] int FalseNegatives,
    [property: DataMember(Order = 3)] int TrueNegatives)
{
    /// <summary>NaN where every group is true, or none is.</summary>
    public double Youden =>
        ((double)TruePositives / (TruePositives + FalseNegatives)) + ((double)TrueNegatives / (TrueNegatives + FalsePositives)) - 1;

    /// <summary>Matthews' correlation; 0 where a margin is empty, as when nothing is selected.</summary>
    public double Mcc
    {
        get
        {
            var margins = (double)(TruePositives + FalsePositives) * (TruePositives + FalseNegatives)
                * (TrueNegatives + FalsePositives) * (TrueNegatives + FalseNegatives);
            return margins == 0
                ? 0
                : (((double)TruePositives * TrueNegatives) - ((double)FalsePositives * FalseNegatives)) / Math.Sqrt(margins);
        }
    }

    public static Confusion Of(IReadOnlyCollection<string> selected, IReadOnlyCollection<string> truth, int groups)
    {
        var found = selected.Intersect(truth).Count();
        return new Confusion(found, selected.Count - found, truth.Count - found, groups - selected.Count - truth.Count + found);
    }
}

/// <summary>A mean over replications. One replication gives it no standard error, which is then NaN.</summary>
internal readonly record struct Estimate(double Mean, double StandardError)
{
    public static Estimate Of(IReadOnlyCollection<double> values) =>
        new(values.Average(), values.StandardDeviation() / Math.Sqrt(values.Count));
}

/// <summary>The exact two-sided sign test of one method's errors against another's, on the repeats that both have.</summary>
/// <param name="Wins">The repeats in which the method's error is the lower.</param>
/// <param name="Losses">Those in which it is the higher. Ties count for neither.</param>
/// <param name="MedianDifference">Of the method's error less the other's.</param>
internal readonly record struct SignTest(int Wins, int Losses, double MedianDifference)
{
    public double P => Wins == Losses ? 1 : Math.Min(1, 2 * Binomial.CDF(0.5, Wins + Losses, Math.Min(Wins, Losses)));

    public static SignTest Of(double[] errors, double[] others)
    {
        double[] differences = [.. errors.Zip(others, (error, other) => error - other)];
        return new SignTest(differences.Count(value => value < 0), differences.Count(value => value > 0), differences.Median());
    }
}
