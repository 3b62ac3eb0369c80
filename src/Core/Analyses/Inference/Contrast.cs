using System.Runtime.Serialization;
using MathNet.Numerics.Distributions;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>A weighted sum of the slopes of some of the design's columns, which are in ascending order.</summary>
internal sealed record Contrast(int[] Columns, double[] Weights)
{
    public static Contrast Of(IEnumerable<int> columns, Func<int, double> weight)
    {
        var terms = columns.Select(column => (Column: column, Weight: weight(column))).Where(term => term.Weight != 0).ToArray();
        return new(Array.ConvertAll(terms, term => term.Column), Array.ConvertAll(terms, term => term.Weight));
    }

    public double WeightOf(int column) => Array.BinarySearch(Columns, column) is >= 0 and var place ? Weights[place] : 0;
}

/// <summary>What a fit says of a contrast. Workers leave the quantiles to the coordinator, as their last bits differ by system.</summary>
/// <param name="Value">NaN where the data cannot tell.</param>
/// <param name="Error">Its standard error under A⁻¹.</param>
/// <param name="Model">What multiplies the square of that, by the model of the noise.</param>
/// <param name="Sandwich">The same by the sandwich.</param>
/// <param name="Profile">Where the contrast has no finite estimate, its two limits.</param>
[DataContract]
internal sealed record ContrastEstimate(
    [property: DataMember(Order = 0)] double Value,
    [property: DataMember(Order = 1)] double Error,
    [property: DataMember(Order = 2)] Variance Model,
    [property: DataMember(Order = 3)] Variance Sandwich,
    [property: DataMember(Order = 4)] double[]? Profile)
{
    public Interval At(double level) =>
        double.IsNaN(Value) ? new(Value, Value, Value)
        : Reach(level) is var reach && double.IsFinite(reach) && Profile is [var one, var other]
            ? new(Value, Math.Min(one, other), Math.Max(one, other))
            : new(Value, Value - (reach * Error), Value + (reach * Error));

    /// <summary>Half the width of the interval, over <see cref="Error"/>.</summary>
    public double Reach(double level)
    {
        double Under(Variance variance) => Math.Sqrt(variance.Mean) * (variance.Freedom > 1e6
            ? Normal.InvCDF(0, 1, (1 + level) / 2)
            : StudentT.InvCDF(0, 1, variance.Freedom, (1 + level) / 2));

        return Math.Max(Under(Model), Under(Sandwich));
    }
}
