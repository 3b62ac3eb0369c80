using MathNet.Numerics.LinearAlgebra;

namespace VgpencrCluster.Core;

/// <summary>The fit on all rows at one λ, in the data's units.</summary>
public sealed class LinearModel
{
    private readonly double[] _coefficients;

    internal LinearModel(double lambda, double intercept, double[] coefficients, IReadOnlyList<string> selectedGroups) =>
        (Lambda, Intercept, _coefficients, SelectedGroups) = (lambda, intercept, coefficients, selectedGroups);

    /// <summary>The penalty that it was fitted at.</summary>
    public double Lambda { get; }

    /// <summary>The prediction where every column is 0.</summary>
    public double Intercept { get; }

    /// <summary>One for each column, in the order that the columns were given. Those of dropped groups are 0.</summary>
    public IReadOnlyList<double> Coefficients => _coefficients.AsReadOnly();

    /// <summary>The groups in the model, kept ones too, in the order of <see cref="GroupedData.Groups"/>.</summary>
    public IReadOnlyList<string> SelectedGroups { get; }

    /// <summary>Predicts one row. The result is NaN if a column with a coefficient other than 0 is NaN or infinite.</summary>
    /// <exception cref="ArgumentException">The number of columns is not the model's.</exception>
    public double Predict(ReadOnlySpan<double> x)
    {
        if (x.Length != _coefficients.Length)
        {
            throw new ArgumentException($"The model has {_coefficients.Length} columns, but x has {x.Length}.", nameof(x));
        }

        var sum = Intercept;
        for (var column = 0; column < x.Length; column++)
        {
            sum += _coefficients[column] == 0 ? 0 : _coefficients[column] * x[column];
        }

        return double.IsFinite(sum) ? sum : double.NaN;
    }

    /// <summary>Predicts each row, as <see cref="Predict(ReadOnlySpan{double})"/> does.</summary>
    public double[] Predict(double[,] x) => Array.ConvertAll(Arguments.Rows(x), row => Predict(row));

    /// <inheritdoc cref="Predict(double[,])"/>
    public double[] Predict(Matrix<double> x) => Array.ConvertAll(Arguments.Rows(x), row => Predict(row));
}
