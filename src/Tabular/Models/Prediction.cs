using VgpencrCluster.Tabular.Attachments;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Models;

/// <summary>What a model gives for the rows of a file.</summary>
/// <param name="Links">The linear predictors with their offsets; NaN where there is none.</param>
/// <param name="FilledShares">As <see cref="FilledScore.Shares"/>.</param>
/// <param name="Note">How much was filled in, where that is too little for a warning.</param>
internal sealed record Scores(double[] Links, double[] FilledShares, string? Note)
{
    /// <summary>Where they were asked for, and the model has strata.</summary>
    public RowBaselines? Baselines { get; init; }
}

/// <summary>Applies a model to new rows.</summary>
internal static class Prediction
{
    /// <summary>For each row of the file, the linear predictor with its offsets; NaN where a predictor is missing.</summary>
    public static double[] Compute(Model model, string path, TableOptions options, Action<Diagnostic> warn) =>
        Score(model, path, options, fillsAbsentVariants: false, warn).Links;

    /// <summary>By default, a row that lacks a predictor is predicted if the model can fill it.</summary>
    public static Scores Score(
        Model model, string path, TableOptions options, bool fillsAbsentVariants, Action<Diagnostic> warn,
        MissingPolicy policy = MissingPolicy.Indicator, bool readsBaselines = false, bool skipsUnseenLevels = false,
        OutcomeReader? outcomes = null)
    {
        using var attached = new AttachedFiles(options);
        CheckWidth(model, attached.Matrix, warn);

        // New data need not have the variants that the model does not use, and there may be very many.
        var inputs = model.Design.InputColumns.ToHashSet();
        var compact = attached.Names.Where(inputs.Contains).Concat(model.Design.Variants.Select(variant => variant.Column)).ToHashSet();
        model = model.WithoutIdle(feature => feature.Input.Columns.All(compact.Contains));
        var (design, active) = (model.Design, ActiveFeatures(model));
        var weights = VariantWeights.Of(model, compact.Contains);
        if (attached.Genotypes is { } files)
        {
            var cohort = new CohortVariants(files, [.. design.InputColumns], design.Variants);
            attached.Follow(cohort, weights.ContainsKey, fillsAbsentVariants, warn);
        }

        using var table = ReadTable(design, readsBaselines ? design.Strata : null, path, options, attached, outcomes, warn);
        string[] ids = attached.Genotypes is null ? [] : [PlinkFiles.PersonColumn];
        var needed = design.Inputs.Where(feature => feature.Filling is null || policy != MissingPolicy.Indicator);
        var missing = new MissingRows(table, needed.Select(feature => (feature.Label, feature.Input)), ids);
        missing.Losses.RefuseUnder(policy, table.Source);
        if (skipsUnseenLevels)
        {
            UnseenLevels.Drop(design, table, missing.IsDropped, warn);
        }

        var hasOthers = active.Any(feature => feature.Input.Columns.Any(name => table[name].Attached is not PlinkCalls));
        var filled = new FilledScore(table, weights, missing.IsDropped, hasOthers);
        var rows = new RowSelection(table, missing.IsDropped);
        Check(model, active, rows, warn);
        AlleleFrequencies.Check(
            [.. design.Variants.Where(variant => weights.ContainsKey(variant.Column))], BackgroundColumns(model), table,
            attached.Genotypes?.Stem + ".bed", warn);
        var scores = new Scores(Evaluate(model, rows), filled.Shares, filled.Report(warn));
        ReportLosses(missing.Losses, warn);
        scores = readsBaselines ? scores with { Baselines = RowBaselines.Read(model, table, scores.Links, warn) } : scores;
        outcomes?.Read(table, scores);
        return scores;
    }

    /// <summary>Columns without names are known by their places, so another width is the one sign that they are other columns.</summary>
    private static void CheckWidth(Model model, MatrixMarketFile? matrix, Action<Diagnostic> warn)
    {
        if (matrix is not { HasNames: false } || model.LeftOut?.MatrixColumns is not { } trained || matrix.Names.Count == trained)
        {
            return;
        }

        var finding = $"{matrix.Source} has {Wording.Count(matrix.Names.Count, "column")}, but the model's matrix had {trained:N0}.";
        warn(matrix.Names.Count > trained
            ? new(Code.LayoutAssumed, $"{finding} Its first {trained:N0} are taken for those: check that they are the same, in order.")
            : throw new InputException(Code.UnknownColumn, $"{finding} It needs the same columns, in the same order."));
    }

    private static Table ReadTable(
        Design design, Strata? strata, string path, TableOptions options, AttachedFiles attached, OutcomeReader? outcomes,
        Action<Diagnostic> warn)
    {
        var inputs = strata is null ? design.Inputs : design.Inputs.Append(strata.Feature);
        var needed = inputs.SelectMany(feature => feature.Input.Columns).Distinct().ToList();
        IEnumerable<string> Choose(IReadOnlyList<string> names)
        {
            var lacking = needed.ToHashSet();
            lacking.ExceptWith(names);
            if (needed.FindAll(lacking.Contains) is not [var first, ..] absent)
            {
                return needed;
            }

            // A variant with a similar id is another variant.
            var advice = design.Variants.Any(variant => lacking.Contains(variant.Column))
                ? (Sentence)$" Its variants come from PLINK files, so give {UserOption.Genotypes}."
                : Spelling.Suggest(first, names.Except(needed));
            throw new InputException(Code.UnknownColumn,
                $"{TableReader.SourceName(path)} lacks {Wording.Count(absent.Count, "column")} that the model needs: "
                + $"{Wording.QuoteAll(absent)}.{advice}");
        }

        options = options with { MissingWords = [.. options.MissingWords, .. design.MissingWords] };
        var levels = LevelColumn.In(inputs);
        var request = new ColumnRequest(needed, Choose) { HoldsLevels = levels.Select(column => column.Name).ToHashSet().Contains };
        var table = attached.ReadTable(path, options, warn, outcomes?.Extend(request) ?? request);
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

    /// <summary>Those that no selected group reads, where there is a background.</summary>
    private static HashSet<string> BackgroundColumns(Model model) => model.Background is null ? [] :
    [
        .. model.Design.InputColumns.Except(model.Design.PlacedTerms().Where(placed => model.IsSelected(placed.Group))
            .SelectMany(placed => placed.Term).SelectMany(feature => model.Design.Features[feature].Input.Columns)),
    ];

    /// <summary>Those of the groups with a part in the predictions.</summary>
    private static HashSet<Feature> ActiveFeatures(Model model) =>
    [
        .. model.Design.Groups.Where((_, group) => model.Design.Layout.Part(model.Coefficients.AsSpan(), group).ContainsAnyExcept(0))
            .SelectMany(group => group.Terms).SelectMany(term => term).Select(feature => model.Design.Features[feature]),
    ];

    private static void Check(Model model, HashSet<Feature> active, RowSelection rows, Action<Diagnostic> warn)
    {
        var (design, remarks, x) = (model.Design, new List<Remark>(), new double[rows.Count]);
        var background = new BackgroundReach(model, rows.Count);
        var (numbers, variants) = (new List<Feature>(), design.Variants.Select(variant => variant.Column).ToHashSet());
        foreach (var feature in design.Inputs.Where(feature => !IsPlainlyInRange(feature, rows)))
        {
            var gaps = feature.Filling is null ? null : new Gaps(feature.Label, feature.Input, rows);
            var (present, values) = gaps is { Count: > 0 } ? (gaps.Present, new double[gaps.Present.Count]) : (rows, x);
            remarks.AddRange(gaps is { Count: > 0 } && active.Contains(feature) ? RemarksOn(gaps, feature) : []);
            if (feature.Basis is not FactorBasis || feature.Input.BareColumn is null)
            {
                ColumnTypes.RequireNumbers(rows.Table, feature.Input, _ => "The model needs numbers there.");
                InputValues.Compute(feature.Label, feature.Input, present, values);
                numbers.AddRange(active.Contains(feature) || design.Offsets.Contains(feature) ? [feature] : []);
            }

            if (feature.Basis is FactorBasis factor)
            {
                UnseenLevels.Refuse(feature, factor.Levels, present, values);
            }
            else if (active.Contains(feature) && Extrapolation(feature, variants, present, values) is { } remark
                && !background.TryPool(feature, values, remark))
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
        Remark.Report(remarks.Concat(background.Remarks), warn);
    }

    private static IEnumerable<Remark> RemarksOn(Gaps gaps, Feature feature) => feature.Filling!.Rows > 0 ? gaps.Remarks : gaps.Remarks
        .Append(new(Code.FilledIn, "Filled in with training means, though no training row lacked them",
            $"{feature.Label} in {Wording.Count(gaps.Count, "row")}",
            "The model cannot know what their absence says, and those predictions are drawn towards the average."));

    /// <summary>Spares most attached columns from being written out. Calls are never far from those of training.</summary>
    private static bool IsPlainlyInRange(Feature feature, RowSelection rows) =>
        feature is { Basis: PowerBasis { Width: 1 }, Input.BareColumn: { } name } && rows.Table[name].Attached is { } column
        && (column is PlinkCalls
            || Array.TrueForAll(column.Compact(rows).Occurring(rows.Count), value => value >= feature.Least && value <= feature.Greatest));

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

    private static double[] Evaluate(Model model, RowSelection rows)
    {
        var predictions = new double[rows.Table.RowCount];
        Array.Fill(predictions, double.NaN);
        var (sums, offsets) = (ColumnSums.Of(model, rows), model.Design.SumOffsets(rows));
        for (var row = 0; row < sums.Length; row++)
        {
            predictions[rows.TableRow(row)] = model.Intercept + sums[row] + (offsets?[row] ?? 0);
        }

        var overflows = Enumerable.Range(0, rows.Count).Select(rows.TableRow).Where(row => !double.IsFinite(predictions[row]));
        return overflows.Take(1).ToList() is [var overflow]
            ? throw new InputException(Code.BadValue,
                $"{rows.Table.Locate(overflow)}: the values are too large to compute a prediction from.")
            : predictions;
    }
}
