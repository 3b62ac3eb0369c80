using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>Runs the checks of a user's rows that suit a job, before any fit.</summary>
internal static class DataReview
{
    /// <summary>The names with the design's factors, where no formula has said which those are.</summary>
    public static Names WithFactors(IUserData data, DatasetHeader header, Names names)
    {
        var groups = header.Groups;
        bool MayBeDummy(int column) =>
            header.Means[column] is var mean && Math.Abs(header.Variances[column] - (mean * (1 - mean))) < 1e-9;
        IEnumerable<int> Columns(int group) => Enumerable.Range(groups.Start(group), groups.Size(group));
        FactorColumns Factor(int group, bool hasFirst) => new(
            names.Group(group), group, groups.Start(group),
            [.. Columns(group).Select(names.Column).Prepend("no dummy").Skip(hasFirst ? 1 : 0)], hasFirst);

        return names with
        {
            Factors = names.Factors ?? [..
                from index in Enumerable.Range(0, groups.Count)
                where groups.Size(index) > 1 && Columns(index).All(MayBeDummy)
                let levels = data.LevelsOf(index)
                where levels is not null
                select Factor(index, hasFirst: !levels.Contains(0))],
        };
    }

    /// <summary>Warns of the rows as they are. What it returns matters only once the held-out error is known.</summary>
    public static RuledOutRows? Run(IUserData data, AnalysisOptions options, Partitioner rows, Names names, Action<Diagnostic> warn)
    {
        var outcomes = options.Fit.Family.SeparableOutcomes(Outcomes.WithoutWeights(data));
        WeightSummary.Of(data.Weights ?? [], data.NameRow)?.Report(names.Source, warn);
        var together = rows.KeepsTogether || rows.Kind == FoldKind.Given ? rows.Labels : null;
        new CopiedRows(data, together).Report(names.Source, warn);
        MatchedTerms.Report(data, names.Group, warn);
        if (together is null && options.Validation is not null)
        {
            SubjectRows.Report(data, names.Source, warn);
        }

        var (extremes, name) = (new ExtremeValues(data.RowCount, data.NameRow), names.Column(data.Groups.Columns));
        var hasFarResponse = options.Fit.Family.Magnitudes(data.Response, data.Offsets) is { } magnitudes
            && extremes.Examine(NumericVariable.Of(name, magnitudes)).IsHarmful();
        var numbers = data.Numbers.Concat(hasFarResponse ? [NumericVariable.Of(name, data.Response)] : []);
        FarValues.Report(numbers.Select(extremes.Examine), warn);
        if (options.Fit.Family.Events(Outcomes.WithoutWeights(data)) is not null)
        {
            SmallSets.Report(data, names.Factors ?? [], warn);
        }

        return outcomes is not [] && options is { Validation: not null, IsForInference: false }
            ? ThinLevels.Find(data, outcomes, rows, options, names, warn)
            : null;
    }
}
