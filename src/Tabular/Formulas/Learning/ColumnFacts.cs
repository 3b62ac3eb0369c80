using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>
/// All that learning asks of a whole column. These answers come from the values at hand. Where those are only an excerpt of the
/// data, a subclass gets the answers elsewhere, and sees to it that the excerpt has the rows that are needed.
/// </summary>
internal class ColumnFacts
{
    public const int EveryValue = int.MaxValue;

    public static ColumnFacts AtHand { get; } = new();

    /// <summary>How many features may be learned at once.</summary>
    public virtual int Threads => Environment.ProcessorCount;

    public virtual int RowCount(int atHand) => atHand;

    /// <summary>The rows must show the least and the greatest value, any that is no number, and so many different ones.</summary>
    public virtual void NeedValues(Expression input, int distinct)
    {
    }

    /// <summary>The rows must show every level.</summary>
    public virtual void NeedLevels(Category category)
    {
    }

    public virtual (double Mean, double Spread) Moments(Expression input, double[] x) => ColumnSketch.Moments(x);

    /// <summary>As <see cref="ColumnStatistics.InnerQuantiles(Span{double}, int)"/>, of the values inside any boundary.</summary>
    public virtual double[] InnerQuantiles(Expression input, double[]? boundary, Span<double> inside, int count) =>
        ColumnStatistics.InnerQuantiles(inside, count);

    public virtual PolynomialBasis Polynomial(Expression input, double[] x, int degree) => PolynomialBasis.Learn(x, degree);

    /// <summary>The rows at each level of a factor or a logical value.</summary>
    public virtual double[] LevelCounts(Feature feature, RowSelection rows)
    {
        // A logical value is its own level's index.
        double[] levels = new double[rows.Count], counts = new double[feature.Basis.Width + 1];
        new FeatureInput(feature, rows).Read(0, levels);
        Array.ForEach(levels, level => counts[(int)level]++);
        return counts;
    }
}
