using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>A table's <see cref="Design"/> on its way from a worker, with all that results and reports tell of it.</summary>
internal sealed record WholeDesign(string Formula, string ResponseName, DesignGroup[] Groups, string[] MissingWords)
{
    /// <summary>
    /// Those of the fit, and then those of the recoding. A report matches features across the two by the very objects that they share,
    /// so each comes with the first places of its input and of its basis.
    /// </summary>
    public (SentFeature Feature, int Input, int Basis)[] Features { get; init; } = [];

    public ColumnCodes[]? Codes { get; init; }

    public (int Features, DesignGroup[] Groups, RecodedTerm[] Terms)? Recoding { get; init; }

    public SentFeature[] ColumnRanges { get; init; } = [];

    public string? Event { get; init; }

    public (string Label, string Class)[] Statuses { get; init; } = [];

    public SentFeature[] Offsets { get; init; } = [];

    public SentFeature? Strata { get; init; }

    public static WholeDesign Of(Design design)
    {
        var places = new Dictionary<object, int>(ReferenceEqualityComparer.Instance);
        int FirstPlace(object part, int place) => places.TryAdd(part, place) ? place : places[part];
        return new(design.Formula, design.ResponseName, [.. design.Groups], [.. design.MissingWords])
        {
            Features = [.. design.Features.Concat(design.Recoding?.Features ?? []).Select((feature, place) =>
                (SentFeature.Of(feature), FirstPlace(feature.Input, place), FirstPlace(feature.Basis, place)))],
            Codes = design.Codes?.ToArray(),
            Recoding = design.Recoding is var (features, groups, terms) ? (features.Count, [.. groups], [.. terms]) : null,
            ColumnRanges = [.. design.ColumnRanges.Select(SentFeature.Of)],
            Event = design.Event,
            Statuses = [.. design.Statuses],
            Offsets = [.. design.Offsets.Select(SentFeature.Of)],
            Strata = design.Strata is { } strata ? SentFeature.Of(strata.Feature) : null,
        };
    }

    public Design ToDesign()
    {
        var apart = Array.ConvertAll(Features, each => each.Feature.ToFeature());
        Feature[] features =
            [.. apart.Zip(Features, (feature, sent) => feature with { Input = apart[sent.Input].Input, Basis = apart[sent.Basis].Basis })];
        return new(Formula, ResponseName, features[..^(Recoding?.Features ?? 0)], Groups, MissingWords)
        {
            Codes = Codes,
            Recoding = Recoding is var (count, groups, terms) ? new(features[^count..], groups, terms) : null,
            ColumnRanges = Array.ConvertAll(ColumnRanges, range => range.ToFeature()),
            Event = Event,
            Statuses = Statuses,
            Offsets = Array.ConvertAll(Offsets, offset => offset.ToFeature()),
            Strata = Strata is null ? null : Formulas.Strata.Of(Strata.ToFeature()),
        };
    }
}
