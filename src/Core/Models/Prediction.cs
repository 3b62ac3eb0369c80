using VgpencrCluster.Core.Attachments;
using VgpencrCluster.Core.Formulas;
using VgpencrCluster.Core.Formulas.Bases;
using VgpencrCluster.Core.Formulas.Learning;
using VgpencrCluster.Core.ModelFrames;
using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Models;

/// <summary>Applies a model to new rows.</summary>
internal static class Prediction
{
    private const int BlockCells = 1 << 18;

    /// <summary>For each row of the file, the linear predictor with its offsets; NaN where a predictor is missing.</summary>
    public static double[] Compute(Model model, string path, TableOptions options, Action<Diagnostic> warn)
    {
        using var attached = new AttachedFiles(options);

        // New data need not have the variants that the model does not use, and there may be very many.
        var compact = attached.Names.Concat(model.Design.Variants.Select(variant => variant.Column)).ToHashSet();
        model = model.WithoutIdle(compact.Contains);
        attached.Genotypes?.Follow(model.Design.Variants);
        var needed = model.Design.InputColumns.ToList();
        IEnumerable<string> Choose(IReadOnlyList<string> names) => needed.Except(names).ToList() is [var first, ..] absent
            ? throw new InputException(Code.UnknownColumn,
                $"{TableReader.SourceName(path)} lacks {Wording.Count(absent.Count, "column")} that the model needs: "
                + $"{Wording.QuoteAll(absent)}.{Spelling.Suggest(first, names.Except(needed))}")
            : needed;

        options = options with { MissingWords = [.. options.MissingWords, .. model.Design.MissingWords] };
        var levels = LevelColumn.In(model.Design.Inputs);
        var request = new ColumnRequest(needed, Choose) { HoldsLevels = levels.Select(column => column.Name).ToHashSet().Contains };
        using var table = attached.ReadTable(path, options, warn, request);
        CodeMatching.Apply(model.Design, levels, table, warn);
        string[] ids = attached.Genotypes is null ? [] : [PlinkFiles.PersonColumn];
        var missing = new MissingRows(table, model.Design.Inputs.Select(feature => (feature.Label, feature.Input)), ids);
        var rows = new RowSelection(table, missing.IsDropped);
        Remark.Report(Check(model, rows), warn);
        var predictions = Evaluate(model, rows);
        var losses = missing.Losses;
        if (losses.Incomplete > 0)
        {
            warn(new(Code.NoPrediction,
                $"No prediction for {losses.Incomplete:N0} of {table.RowCount:N0} rows, for missing values: {losses.DescribeGaps()}."));
        }

        if (losses.UndefinedCount > 0)
        {
            warn(new(Code.NoPrediction,
                $"No prediction for {losses.UndefinedCount:N0} of {table.RowCount:N0} rows, {losses.DescribeUndefined()}."));
        }

        return predictions;
    }

    private static List<Remark> Check(Model model, RowSelection rows)
    {
        var design = model.Design;
        var active = design.Groups.Where(
            (_, group) => design.Layout.Part(model.Coefficients.AsSpan(), group).ContainsAnyExcept(0))
            .SelectMany(group => group.Terms).SelectMany(term => term).ToHashSet();
        var remarks = new List<Remark>();
        var x = new double[rows.Count];
        foreach (var (index, feature) in design.Inputs.Index())
        {
            if (feature.Basis is not FactorBasis || feature.Input.BareColumn is null)
            {
                ColumnTypes.RequireNumbers(rows.Table, feature.Input, _ => "The model needs numbers there.");
                InputValues.Compute(feature.Label, feature.Input, rows, x);
            }

            if (feature.Basis is FactorBasis factor)
            {
                RefuseUnseenLevels(feature, factor.Levels, rows, x);
            }
            else if (feature.IsCurved && active.Contains(index)
                && x.Count(value => value < feature.Least || value > feature.Greatest) is > 0 and var count)
            {
                remarks.Add(new Remark(Code.Extrapolation,
                    "Curves are extrapolated beyond the range of the training data",
                    $"{feature.Label} is outside {feature.Least:G6} to {feature.Greatest:G6} in {Wording.Count(count, "row")}"));
            }
        }

        return remarks;
    }

    private static void RefuseUnseenLevels(Feature feature, IReadOnlyList<string> levels, RowSelection rows, double[] x)
    {
        new FeatureInput(feature, rows).Read(0, x);
        if (Array.IndexOf(x, FactorLevels.Unseen) is var row and >= 0)
        {
            var (table, column) = (rows.Table, feature.Input.BareColumn);
            var source = column is null
                ? feature.Input.SoleMatch?.Source ?? new Category.Number(feature.Input)
                : new Category.Column(column);
            var subject = column is null ? feature.Label : $"column {Wording.Quote(column)}";
            var finding = $"{subject} has {Wording.Quote(source.Read(rows, row, 1)[0]!)}, a level";
            var remedy = column is null ? null : (Sentence)$" If it means missing, name it with {UserOption.Na}.";
            throw new InputException(Code.UnseenLevel,
                $"{table.Locate(rows.TableRow(row))}: {finding} that the training data did not have. "
                + $"The levels are {Wording.QuoteAll(levels)}.{remedy}");
        }
    }

    private static double[] Evaluate(Model model, RowSelection rows)
    {
        var predictions = new double[rows.Table.RowCount];
        Array.Fill(predictions, double.NaN);
        var designRows = new DesignRows(model.Design, rows);
        var (width, offsets) = (model.Coefficients.Length, model.Design.SumOffsets(rows));
        var blockRows = Math.Max(1, BlockCells / Math.Max(1, width));
        Parallel.For(0, (rows.Count + blockRows - 1) / blockRows, () => new double[blockRows * width], (block, _, cells) =>
        {
            int first = block * blockRows, count = Math.Min(blockRows, rows.Count - first);
            designRows.Fill(first, count, cells, width);
            for (var row = 0; row < count; row++)
            {
                var sum = Dot(cells.AsSpan(row * width, width), model.Coefficients);
                predictions[rows.TableRow(first + row)] = model.Intercept + sum + (offsets?[first + row] ?? 0);
            }

            return cells;
        }, _ => { });

        var overflows = Enumerable.Range(0, rows.Count).Select(rows.TableRow).Where(row => !double.IsFinite(predictions[row]));
        return overflows.Take(1).ToList() is [var overflow]
            ? throw new InputException(Code.BadValue,
                $"{rows.Table.Locate(overflow)}: the values are too large to compute a prediction from.")
            : predictions;
    }

    private static double Dot(ReadOnlySpan<double> row, ReadOnlySpan<double> coefficients)
    {
        double sum = 0;
        for (var column = 0; column < row.Length; column++)
        {
            sum += row[column] * coefficients[column];
        }

        return sum;
    }
}
