using VgpencrCluster.Tabular.Attachments;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Models;

/// <summary>What a model gives for the rows of a file.</summary>
/// <param name="Links">The linear predictors with their offsets; NaN where there is none.</param>
/// <param name="FilledShares">As <see cref="FilledScore.Shares"/>.</param>
/// <param name="Note">How much was filled in, where that is too little for a warning.</param>
internal sealed record Scores(double[] Links, double[] FilledShares, string? Note);

/// <summary>Applies a model to new rows.</summary>
internal static class Prediction
{
    private const int BlockCells = 1 << 18;

    /// <summary>For each row of the file, the linear predictor with its offsets; NaN where a predictor is missing.</summary>
    public static double[] Compute(Model model, string path, TableOptions options, Action<Diagnostic> warn) =>
        Score(model, path, options, fillsAbsentVariants: false, warn).Links;

    public static Scores Score(Model model, string path, TableOptions options, bool fillsAbsentVariants, Action<Diagnostic> warn)
    {
        using var attached = new AttachedFiles(options);

        // New data need not have the variants that the model does not use, and there may be very many.
        var compact = attached.Names.Concat(model.Design.Variants.Select(variant => variant.Column)).ToHashSet();
        model = model.WithoutIdle(compact.Contains);
        var (design, active) = (model.Design, ActiveFeatures(model));
        var weights = VariantWeights.Of(model, compact.Contains);
        if (attached.Genotypes is { } files)
        {
            var cohort = new CohortVariants(files, [.. design.InputColumns], design.Variants);
            attached.Follow(cohort, weights.ContainsKey, fillsAbsentVariants, warn);
        }

        using var table = ReadTable(design, path, options, attached, warn);
        string[] ids = attached.Genotypes is null ? [] : [PlinkFiles.PersonColumn];
        var missing = new MissingRows(table, design.Inputs.Select(feature => (feature.Label, feature.Input)), ids);
        var hasOthers = active.Any(feature => feature.Input.Columns.Any(name => table[name].Attached is not PlinkCalls));
        var filled = new FilledScore(table, weights, missing.IsDropped, hasOthers);
        var rows = new RowSelection(table, missing.IsDropped);
        Check(design, active, rows, warn);
        AlleleFrequencies.Check(
            design.Variants.Where(variant => weights.ContainsKey(variant.Column)), table, attached.Genotypes?.Stem + ".bed", warn);
        var scores = new Scores(Evaluate(model, rows), filled.Shares, filled.Report(warn));
        ReportLosses(missing.Losses, warn);
        return scores;
    }

    private static Table ReadTable(Design design, string path, TableOptions options, AttachedFiles attached, Action<Diagnostic> warn)
    {
        var needed = design.InputColumns.ToList();
        IEnumerable<string> Choose(IReadOnlyList<string> names)
        {
            if (needed.Except(names).ToList() is not [var first, ..] absent)
            {
                return needed;
            }

            // A variant with a similar id is another variant.
            var advice = design.Variants.Any(variant => absent.Contains(variant.Column))
                ? (Sentence)$" Its variants come from PLINK files, so give {UserOption.Genotypes}."
                : Spelling.Suggest(first, names.Except(needed));
            throw new InputException(Code.UnknownColumn,
                $"{TableReader.SourceName(path)} lacks {Wording.Count(absent.Count, "column")} that the model needs: "
                + $"{Wording.QuoteAll(absent)}.{advice}");
        }

        options = options with { MissingWords = [.. options.MissingWords, .. design.MissingWords] };
        var levels = LevelColumn.In(design.Inputs);
        var request = new ColumnRequest(needed, Choose) { HoldsLevels = levels.Select(column => column.Name).ToHashSet().Contains };
        var table = attached.ReadTable(path, options, warn, request);
        return table.FilledBy(() => CodeMatching.Apply(design, levels, table, warn));
    }

    private static void ReportLosses(RowLosses losses, Action<Diagnostic> warn)
    {
        if (losses.Incomplete > 0)
        {
            warn(new(Code.NoPrediction,
                $"No prediction for {losses.Incomplete:N0} of {losses.Rows:N0} rows, for missing values: {losses.DescribeGaps()}."));
        }

        if (losses.UndefinedCount > 0)
        {
            warn(new(Code.NoPrediction,
                $"No prediction for {losses.UndefinedCount:N0} of {losses.Rows:N0} rows, {losses.DescribeUndefined()}."));
        }
    }

    /// <summary>Those of the selected groups.</summary>
    private static HashSet<Feature> ActiveFeatures(Model model) =>
    [
        .. model.Design.Groups.Where((_, group) => model.Design.Layout.Part(model.Coefficients.AsSpan(), group).ContainsAnyExcept(0))
            .SelectMany(group => group.Terms).SelectMany(term => term).Select(feature => model.Design.Features[feature]),
    ];

    private static void Check(Design design, HashSet<Feature> active, RowSelection rows, Action<Diagnostic> warn)
    {
        var (remarks, x) = (new List<Remark>(), new double[rows.Count]);
        var (numbers, variants) = (new List<Feature>(), design.Variants.Select(variant => variant.Column).ToHashSet());
        foreach (var feature in design.Inputs)
        {
            if (feature.Basis is not FactorBasis || feature.Input.BareColumn is null)
            {
                ColumnTypes.RequireNumbers(rows.Table, feature.Input, _ => "The model needs numbers there.");
                InputValues.Compute(feature.Label, feature.Input, rows, x);
                numbers.AddRange(active.Contains(feature) || design.Offsets.Contains(feature) ? [feature] : []);
            }

            if (feature.Basis is FactorBasis factor)
            {
                RefuseUnseenLevels(feature, factor.Levels, rows, x);
            }
            else if (active.Contains(feature) && Extrapolation(feature, variants, rows, x) is { } remark)
            {
                remarks.Add(remark);
            }
        }

        var hidden = active.SelectMany(HiddenRanges.ColumnsOf).Except(active.Select(feature => feature.Input.BareColumn)).ToHashSet();
        foreach (var range in design.ColumnRanges.Where(range => range.Input.BareColumn is { } name && hidden.Contains(name)))
        {
            range.Input.Evaluate(rows, 0, x);
            remarks.AddRange(Extrapolation(range, variants, rows, x) is { } remark ? [remark] : []);
        }

        var plain = numbers.Except(design.Offsets).Concat(design.ColumnRanges).ToLookup(feature => feature.Input.BareColumn);
        double[] Trained(string column) => plain[column].FirstOrDefault() is { } feature ? [feature.Least, feature.Greatest] : [];
        MissingCodes.Report(numbers.Select(feature => feature.Input), rows, warn, trained: Trained);
        Remark.Report(remarks, warn);
    }

    /// <summary>A curve is in doubt anywhere beyond its range, and a straight line only far from it.</summary>
    private static Remark? Extrapolation(Feature feature, HashSet<string> variants, RowSelection rows, double[] x)
    {
        string Outside(int count) =>
            $"{feature.Label} is outside {feature.Least:G6} to {feature.Greatest:G6} in {Wording.Count(count, "row")}";
        if (feature.IsCurved)
        {
            return x.Count(value => value < feature.Least || value > feature.Greatest) is > 0 and var count
                ? new Remark(Code.Extrapolation, "Curves are extrapolated beyond the range of the training data", Outside(count))
                : null;
        }

        // Any variant can have up to two copies, though the training data had fewer.
        var column = feature.Input.BareColumn is { } name ? rows.Table[name] : null;
        var far = feature.Input.Columns.All(each => rows.Table[each].Attached is PlinkCalls) ? []
            : column is not null && variants.Contains(column.Name) ? [.. x.Where(value => value is < 0 or > 2)]
            : new TrainingRange(feature).FarOutside(x, areCounts: column?.Attached is not null);
        return far is [_, ..] && Array.FindIndex(x, far.ToHashSet().Contains) is var row
            ? new Remark(Code.Extrapolation, "Predictions are extrapolated far beyond the training data",
                $"{Outside(far.Count)} ({x[row]:G6} in {rows.Table.NameRow(rows.TableRow(row))})",
                "Check that the units and the coding are those of training.")
            : null;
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
