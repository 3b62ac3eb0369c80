using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>The log-likelihood ℓ of some rows, as a function of their links η. Vectors follow the order of the outcomes.</summary>
internal abstract class Likelihood(Outcomes outcomes)
{
    public Outcomes Outcomes => outcomes;

    /// <summary>What the model without columns knows of a standardised coefficient.</summary>
    public abstract double Information { get; }

    /// <summary>About how many times larger ℓ is than the part that a model can change. A relative tolerance is divided by it.</summary>
    public virtual double ToleranceDivisor => 1;

    /// <summary>Whether Wald's test is exact, and no coefficient can run off.</summary>
    public virtual bool IsQuadratic => false;

    /// <summary>Whether ℓ is a sum over the rows, which risk sets prevent.</summary>
    public virtual bool HasIndependentRows => true;

    /// <summary>The weighted count of events.</summary>
    public virtual double Events => Information;

    /// <summary>Adds the intercept that maximises ℓ to the links, and returns it.</summary>
    public abstract double FitIntercept(double[] links);

    /// <summary>−2ℓ, less that of a perfect fit where there is one.</summary>
    public abstract double Deviance(double[] links);

    /// <summary>Writes ∂ℓ/∂η, and the curvature that is left once the intercept is profiled out.</summary>
    public abstract void Differentiate(double[] links, double[] residuals, RowDeviations curvature);

    public virtual RowDeviations NewDeviations() => new(new bool[outcomes.Count]);

    /// <summary>Right after <see cref="Differentiate"/>. The terms come with the rows' columns as their roots, and scores of 0.</summary>
    public virtual void Complete(RowTerms terms, double[] residuals)
    {
        var (mean, total) = (new double[terms.Roots.Columns], terms.Curvatures.Sum());
        Vectors.AddRows(terms.Roots.Values, terms.Roots.Stride, Array.ConvertAll(terms.Curvatures, weight => weight / total), mean);
        for (var row = 0; row < residuals.Length; row++)
        {
            terms.Set(row, mean, residuals[row]);
        }
    }

    /// <summary>Pearson's χ², where the response may vary more than the family says.</summary>
    public virtual double? Pearson(double[] links) => null;

    /// <summary>For rows that are part of a larger set, with that set's intercept under the null model. Its rows count by shares.</summary>
    public virtual (double Squares, double Shares)? PearsonSums(double[] links, double nullIntercept) => null;

    /// <summary>Null where an intercept takes its place.</summary>
    public virtual BaselineHazard? Baseline(double[] links) => null;

    /// <summary>From the products of the rows with the coefficients to the links, less their intercept.</summary>
    public void AddOffsets(double[] products) => Vectors.AddScaled(1, outcomes.Offsets, products);

    /// <summary>Those of the model without columns.</summary>
    public double[] NullLinks()
    {
        var links = NewVector();
        AddOffsets(links);
        FitIntercept(links);
        return links;
    }

    /// <summary>That of the weights, on the residuals of that model.</summary>
    public double NullDesignEffect()
    {
        var residuals = NewVector();
        Differentiate(NullLinks(), residuals, NewDeviations());
        return outcomes.DesignEffect(residuals);
    }

    protected double[] NewVector() => new double[outcomes.Count];

    protected double WeightedSum(double[] values) => Vectors.Dot(outcomes.Weights, values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static double Largest(double[] values)
    {
        var largest = double.NegativeInfinity;
        foreach (var value in values)
        {
            largest = value > largest ? value : largest;
        }

        return largest;
    }
}
