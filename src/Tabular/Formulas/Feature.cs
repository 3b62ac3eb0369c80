using VgpencrCluster.Tabular.Formulas.Bases;

namespace VgpencrCluster.Tabular.Formulas;

/// <summary>A learned block of design columns: a basis applied to one input. A term is a product of features.</summary>
/// <param name="Label">The input as written, such as "log(x)".</param>
/// <param name="Input">Computes the basis' argument from a row.</param>
/// <param name="Basis">With its knots, levels or constants.</param>
/// <param name="Least">The input's least value in training; 0 for a factor.</param>
/// <param name="Greatest">Its greatest; 0 for a factor.</param>
/// <param name="IsVarying">Whether it is the basis in t of a vc() term.</param>
internal sealed record Feature(string Label, Expression Input, Basis Basis, double Least, double Greatest, bool IsVarying = false)
{
    /// <summary>Null unless it is a plain number. Variants and older models have none.</summary>
    public InputSpread? Spread { get; init; }

    /// <summary>Whether it is a column of genotypes or of a matrix, as it stands. A stored model does not say.</summary>
    public bool IsAttached { get; init; }

    /// <summary>For a feature that inference centres on some of its levels only, the words for those.</summary>
    public string? Centre { get; init; }

    /// <summary>Null where a row without its input is dropped.</summary>
    public Filling? Filling { get; init; }

    /// <summary>Whether it is 1 in the rows where another term of its group was filled.</summary>
    public bool IsMarker { get; init; }

    public bool IsCurved => Basis is SplineBasis or PolynomialBasis or PowerBasis { Width: > 1 };

    /// <summary>A plain number that is added to the linear predictor as it is.</summary>
    public static Feature Offset(string label, Expression input) => new(label, input, PowerBasis.Linear, 0, 0);

    /// <summary>As <see cref="Basis.Evaluate"/>, with the filling where x is NaN.</summary>
    public void Evaluate(ReadOnlySpan<double> x, Span<double> rows, int stride)
    {
        if (Filling is null)
        {
            Basis.Evaluate(x, rows, stride);
            return;
        }

        for (int row = 0, start = 0; row <= x.Length; row++)
        {
            if (row < x.Length && !double.IsNaN(x[row]))
            {
                continue;
            }

            if (row > start)
            {
                Basis.Evaluate(x[start..row], rows[(start * stride)..], stride);
            }

            if (row < x.Length)
            {
                Filling.Means.AsSpan(^Basis.Width..).CopyTo(rows[(row * stride)..]);
            }

            start = row + 1;
        }
    }
}
