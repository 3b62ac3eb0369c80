using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Posterior;

namespace VgpencrCluster.Core.Paths;

/// <summary>The ends of a path.</summary>
internal readonly record struct LambdaGrid(double Largest, double Smallest)
{
    /// <summary>
    /// From the λ that drops every group down to where the solution is one posterior standard deviation from μ. The
    /// <paramref name="system"/> must have been solved.
    /// </summary>
    public static LambdaGrid Of(RidgeSystem system, CredibleRegion region, TrainingSet training, Workspace workspace)
    {
        var groups = training.Groups;
        var pull = new double[groups.Columns];
        for (var group = 0; group < groups.Count; group++)
        {
            var mean = groups.Part<double>(system.Mean, group);
            if (Vectors.Norm(mean) is var norm and > 0)
            {
                Vectors.AddScaled(region.Weights[group] / norm, mean, groups.Part<double>(pull, group));
            }
        }

        // Before the path solver, which may overwrite the factor.
        var nearMean = 2 / Math.Sqrt(system.InverseForm(pull) / region.NoisePrecision);

        // Where nothing can ever be selected, any grid will do.
        var largest = new PathSolver(training, region, tolerance: 0, workspace).LargestLambda is var found and > 0 ? found : 1;
        return new LambdaGrid(largest, nearMean < largest / 100 ? nearMean : largest / 100);
    }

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
