using System.Text.RegularExpressions;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>The weights in a <see cref="GroupMap"/>: one for each named group, and for each column that is a group of its own.</summary>
internal sealed partial class GroupWeights
{
    // Further apart than this, one grid of λ cannot serve all groups.
    private const double Least = 1e-6;
    private const double Greatest = 1e6;

    private readonly Dictionary<(bool IsNamed, string Name), (double Weight, string Place)> _weights = [];

    /// <summary>Null for an empty cell. The map is read as text, so a decimal comma is told from the cell alone.</summary>
    public static double? Parse(string? cell, string place)
    {
        if (cell is null or "NA")
        {
            return null;
        }

        if (Thousands().IsMatch(cell))
        {
            throw new InputException(Code.BadGroups,
                $"{place}: the comma in the weight {Wording.Quote(cell)} could mark decimals or thousands. Write it with a point or none.");
        }

        return NumberSyntax.Plain.TryParse(cell.Replace(',', '.'), out var weight) && weight is 0 or (>= Least and <= Greatest)
            ? weight
            : throw new InputException(Code.BadGroups,
                $"{place}: the weight is {Wording.Quote(cell)}, but it must be a positive number from {Least:0.######} to {Greatest:0}, "
                + "or 0 to keep the group in every model.");
    }

    public void Add(string? group, string column, double? weight, string place)
    {
        var key = (group is not null, group ?? column);
        if (weight is { } given && !_weights.TryAdd(key, (given, place)) && _weights[key] is var earlier && earlier.Weight != given)
        {
            throw new InputException(Code.BadGroups,
                $"{place}: group {Wording.Quote(group ?? column)} has the weight {Cell.Format(given)}, but {Cell.Format(earlier.Weight)} "
                + $"in {earlier.Place}. A group has one weight.");
        }
    }

    public double Of(string? group, string column) =>
        _weights.TryGetValue((group is not null, group ?? column), out var entry) ? entry.Weight : 1;

    [GeneratedRegex(@"^[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();
}
