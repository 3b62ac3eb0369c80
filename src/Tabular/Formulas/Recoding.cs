namespace VgpencrCluster.Tabular.Formulas;

/// <summary>Where the part of a term that does not depend on one of its factors goes.</summary>
/// <param name="Term">The term that spans that margin, as a place in <see cref="Recoding.Terms"/>; null for the intercept.</param>
/// <param name="Axes">For each of that term's axes, the same axis of this term, or −1 where the margin is constant along it.</param>
internal sealed record MarginHost(int? Term, int[] Axes);

/// <summary>One feature of a term.</summary>
/// <param name="Size">Its levels, or for a feature that both codings share, its columns.</param>
/// <param name="Host">For a factor whose first level gets no coefficient in treatment coding.</param>
/// <param name="FitsFirst">Whether the fit has a column for the first level.</param>
/// <param name="Shares">Of the rows at each level, where the fit's dummies are centred by them.</param>
internal sealed record TermAxis(int Size, MarginHost? Host = null, bool FitsFirst = true, double[]? Shares = null);

/// <summary>A term in both codings.</summary>
/// <param name="FitStart">Its first column in the symmetric design.</param>
/// <param name="Start">Its first column in the treatment-coded one.</param>
/// <param name="Axes">The first varies fastest.</param>
internal sealed record RecodedTerm(int FitStart, int Start, TermAxis[] Axes)
{
    public int FitWidth => Axes.Aggregate(1, (width, axis) => width * (axis.FitsFirst ? axis.Size : axis.Size - 1));
}

/// <summary>
/// Turns a model in symmetric coding into the same model in treatment coding. A term is first written as a table with a cell
/// for every level. Then each factor's first level is subtracted from its others, and added to the term that holds that margin.
/// </summary>
/// <param name="Features">Those of the treatment-coded design.</param>
/// <param name="Groups">That design's groups.</param>
/// <param name="Terms">All of them, each after its hosts.</param>
internal sealed record Recoding(IReadOnlyList<Feature> Features, IReadOnlyList<DesignGroup> Groups, IReadOnlyList<RecodedTerm> Terms)
{
    public (double Intercept, double[] Coefficients) Apply(double intercept, double[] fitted)
    {
        var coefficients = new double[Groups.Sum(group => group.ColumnNames.Count)];
        var tables = new double[]?[Terms.Count];
        for (var place = Terms.Count - 1; place >= 0; place--)
        {
            var (fitStart, start, axes) = Terms[place];
            var own = fitted.AsSpan(fitStart, Terms[place].FitWidth);
            if (tables[place] is null && !own.ContainsAnyExcept(0))
            {
                continue;
            }

            var (table, received) = (Tabulate(axes, own), tables[place]);
            for (var cell = 0; cell < received?.Length; cell++)
            {
                table[cell] += received[cell];
            }

            foreach (var (index, axis) in axes.Index())
            {
                if (axis.Host is { Term: { } host })
                {
                    AddMargin(table, axes, axis.Host, tables[host] ??= new double[Cells(Terms[host].Axes)]);
                }
                else if (axis.Host is not null)
                {
                    intercept += table[0];
                }

                SubtractAlong(table, axes, index, axis.Host is null ? null : [1]);
            }

            foreach (var cell in CellsWithColumns(axes, axis => axis.Host is null))
            {
                coefficients[start++] = table[cell];
            }
        }

        return (intercept, coefficients);
    }

    private static int Cells(ReadOnlySpan<TermAxis> axes) => axes.IsEmpty ? 1 : axes[0].Size * Cells(axes[1..]);

    private static int Level(TermAxis[] axes, int axis, int cell) => cell / Cells(axes.AsSpan(0, axis)) % axes[axis].Size;

    private static IEnumerable<int> CellsWithColumns(TermAxis[] axes, Func<TermAxis, bool> hasFirst) => Enumerable.Range(0, Cells(axes))
        .Where(cell => Enumerable.Range(0, axes.Length).All(axis => hasFirst(axes[axis]) || Level(axes, axis, cell) > 0));

    /// <summary>As the dummies sum to 1, Σ β_l (d_l − s_l) = Σ (β_l − Σ s_k β_k) d_l.</summary>
    private static double[] Tabulate(TermAxis[] axes, ReadOnlySpan<double> fitted)
    {
        var (table, column) = (new double[Cells(axes)], 0);
        foreach (var cell in CellsWithColumns(axes, axis => axis.FitsFirst))
        {
            table[cell] = fitted[column++];
        }

        for (var axis = 0; axis < axes.Length; axis++)
        {
            SubtractAlong(table, axes, axis, axes[axis].Shares);
        }

        return table;
    }

    /// <summary>From each line of the table along one axis, subtracts its sum with these weights on the first levels.</summary>
    private static void SubtractAlong(double[] table, TermAxis[] axes, int axis, double[]? weights)
    {
        if (weights is null)
        {
            return;
        }

        var stride = Cells(axes.AsSpan(0, axis));
        foreach (var first in Enumerable.Range(0, table.Length).Where(cell => Level(axes, axis, cell) == 0))
        {
            var sum = weights.Select((weight, level) => weight * table[first + (level * stride)]).Sum();
            for (var level = 0; level < axes[axis].Size; level++)
            {
                table[first + (level * stride)] -= sum;
            }
        }
    }

    private void AddMargin(double[] table, TermAxis[] axes, MarginHost host, double[] hostTable)
    {
        var hostAxes = Terms[host.Term!.Value].Axes;
        var strides = Array.ConvertAll(host.Axes, axis => axis < 0 ? 0 : Cells(axes.AsSpan(0, axis)));
        for (var cell = 0; cell < hostTable.Length; cell++)
        {
            hostTable[cell] += table[strides.Select((stride, axis) => stride * Level(hostAxes, axis, cell)).Sum()];
        }
    }
}
