namespace VgpencrCluster.Tabular.Formulas.Bases;

/// <summary>Turns one number for each row into design columns. All that it needs from the training data is inside it.</summary>
internal abstract class Basis
{
    public abstract int Width { get; }

    /// <summary>Writes the columns for <c>x[i]</c> from <c>rows[i * stride]</c> on.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> x, Span<double> rows, int stride);

    /// <summary>What R appends to the term's name to name a column.</summary>
    public virtual string Suffix(int column) => Width == 1 ? "" : $"{column + 1}";

    public double[] At(double x)
    {
        var row = new double[Width];
        Evaluate([x], row, Width);
        return row;
    }
}
