using System.Runtime.Serialization;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Paths;

/// <summary>The ends of a path.</summary>
[DataContract]
internal readonly record struct LambdaGrid(
    [property: DataMember(Order = 0)] double Largest, [property: DataMember(Order = 1)] double Smallest)
{
    /// <summary>The λ at which the solution is about one posterior standard deviation from μ.</summary>
    public static double NearMean(RidgeSystem system, CredibleRegion region, Penalty penalty)
    {
        var (groups, slope) = (penalty.Groups, new double[penalty.Groups.Columns]);
        for (var group = 0; group < groups.Count; group++)
        {
            var mean = groups.Part<double>(system.Mean, group);
            if (Vectors.Norm(mean) is var norm and > 0)
            {
                Vectors.AddScaled(penalty.Weights[group] / norm, mean, groups.Part<double>(slope, group));
            }
        }

        return 2 / Math.Sqrt(system.InverseForm(slope) / region.NoisePrecision);
    }

    /// <summary>From the λ that drops every group. Where nothing can ever be selected, any grid will do.</summary>
    public static LambdaGrid Between(double largest, double nearMean) =>
        largest > 0 ? new(largest, nearMean < largest / 100 ? nearMean : largest / 100) : Between(1, nearMean);

    /// <summary>Log-spaced values. Their ratio comes from bisection, as exp and log differ in the last bit between systems.</summary>
    public double[] Values(int count)
    {
        var values = new double[count];
        double low = 0, high = 1;
        for (var ratio = 0.5; ratio > low && ratio < high; ratio = (low + high) / 2)
        {
            values[0] = Largest;
            for (var step = 1; step < count; step++)
            {
                values[step] = values[step - 1] * ratio;
            }

            (low, high) = values[^1] < Smallest ? (ratio, high) : (low, ratio);
        }

        return values;
    }
}
