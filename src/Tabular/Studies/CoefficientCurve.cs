using System.Runtime.Serialization;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Simulations;

namespace VgpencrCluster.Tabular.Studies;

/// <summary>An estimated coefficient function of the varying design.</summary>
/// <param name="Covariate">Numbered from 1.</param>
/// <param name="Values">At each of <see cref="Times"/>.</param>
[DataContract]
internal sealed record CoefficientCurve(
    [property: DataMember(Order = 0)] int Covariate,
    [property: DataMember(Order = 1)] double[] Values)
{
    /// <summary>The paper integrates from 0 to 20, which starts a little before the first visit.</summary>
    public static double[] Times { get; } = [.. Enumerable.Range(0, 201).Select(step => step / 10.0)];

    public double[] Truth => Array.ConvertAll(Times, time => VaryingSimulation.TrueCoefficient(Covariate, time));

    /// <summary>∫(β⁰ − β̂)² dt, by the trapezoid rule.</summary>
    public double IntegratedSquaredError
    {
        get
        {
            double[] squares = [.. Values.Zip(Truth, (value, truth) => (value - truth) * (value - truth))];
            return (squares.Sum() - ((squares[0] + squares[^1]) / 2)) * (Times[1] - Times[0]);
        }
    }

    /// <summary>One for each group, all of which are vc() terms of x1, x2, …</summary>
    public static IEnumerable<CoefficientCurve> Of(Design design, double[] coefficients) => design.Groups.Select((group, index) =>
    {
        var basis = group.Terms[0].Select(feature => design.Features[feature]).Single(feature => feature.IsVarying).Basis;
        var own = design.Layout.Part<double>(coefficients, index).ToArray();
        return new CoefficientCurve(index + 1, Array.ConvertAll(Times, time => Vectors.Dot(basis.At(time), own)));
    });
}
