using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>Rows that a user gave, and that are therefore checked. Simulated ones are not.</summary>
internal interface IUserData : IObservations
{
    /// <summary>The numbers that the design is made from, before any basis or product.</summary>
    IEnumerable<NumericVariable> Numbers { get; }

    /// <summary>Such as "row 4", as the user counts.</summary>
    string NameRow(int row);
}

/// <param name="Name">For messages.</param>
/// <param name="Least">Over all rows.</param>
/// <param name="Greatest">Over all rows.</param>
/// <param name="Read">Writes its values from a row on.</param>
internal sealed record NumericVariable(string Name, double Least, double Greatest, Action<int, Span<double>> Read)
{
    /// <summary>Of a sparse column: its values other than 0, which cost far less to get than its rows.</summary>
    public double[]? NonZero { get; init; }

    public static NumericVariable Of(string name, double[] all) => new(
        name, all.DefaultIfEmpty().Min(), all.DefaultIfEmpty().Max(), (first, values) => all.AsSpan(first, values.Length).CopyTo(values));
}
