using System.Runtime.Serialization;

namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>The count, the mean and the sum of squares about it of some values.</summary>
internal readonly record struct Moments(int Count, double Mean, double Squares)
{
    [IgnoreDataMember]
    public double Variance => Squares / (Count - 1);

    public Moments With(double value) => Then(new(1, value, 0));

    public Moments Then(Moments later)
    {
        var (gap, share) = (later.Mean - Mean, (double)later.Count / Math.Max(1, Count + later.Count));
        return new(Count + later.Count, Mean + (share * gap), Squares + later.Squares + (Count * share * gap * gap));
    }
}
