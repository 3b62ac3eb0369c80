using System.Buffers;
using System.Text;
using System.Text.Json;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>Expressions and features on their way to a worker, in the form that a model file has for them.</summary>
internal static class SentJson
{
    private static readonly JsonDocumentOptions Deep = new() { MaxDepth = 8 * FormulaLimits.Nesting };

    public static string Of(Expression input) => Write(json =>
    {
        json.WriteStartObject();
        InputJson.Write(json, input);
        json.WriteEndObject();
    });

    public static string Of(Feature feature) => Write(json => FeatureJson.Write(json, feature));

    public static Expression ToExpression(string text) => InputJson.Read(JsonElement.Parse(text, Deep));

    public static Feature ToFeature(string text) => FeatureJson.Read(JsonElement.Parse(text, Deep));

    private static string Write(Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            write(json);
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }
}

/// <summary>A feature outside its process.</summary>
/// <param name="Json">As <see cref="SentJson"/> writes it.</param>
/// <param name="Shares">As <see cref="FactorBasis.Shares"/>, which a model file lacks.</param>
internal sealed record SentFeature(string Json, double[]? Shares)
{
    public static SentFeature Of(Feature feature) => new(SentJson.Of(WithShares(feature, null)), (feature.Basis as FactorBasis)?.Shares);

    public Feature ToFeature() => WithShares(SentJson.ToFeature(Json), Shares);

    private static Feature WithShares(Feature feature, double[]? shares) => feature.Basis is FactorBasis factor
        ? feature with { Basis = new FactorBasis(factor.Levels, factor.HasFirst) { Shares = shares } }
        : feature;
}

/// <summary>As much of a <see cref="Design"/> as makes its rows.</summary>
/// <param name="Features">In the design's order.</param>
/// <param name="Terms">Of all groups, in order.</param>
/// <param name="Response">Its expression.</param>
/// <param name="Offsets">Their expressions.</param>
internal sealed record SentDesign(SentFeature[] Features, int[][] Terms, string Response, string[] Offsets)
{
    public static SentDesign Of(Design design, Expression response) => new(
        [.. design.Features.Select(SentFeature.Of)], [.. design.Groups.SelectMany(group => group.Terms)], SentJson.Of(response),
        [.. design.Offsets.Select(offset => SentJson.Of(offset.Input))]);

    /// <summary>With all columns in one group, and without names.</summary>
    public Design ToDesign()
    {
        var features = Array.ConvertAll(Features, feature => feature.ToFeature());
        var width = Terms.Sum(term => term.Aggregate(1, (product, feature) => product * features[feature].Basis.Width));
        return new Design("", "", features, [new DesignGroup("", new string[width], IsKept: false, Terms)], [])
        {
            Offsets = [.. Offsets.Select(offset => Feature.Offset("", SentJson.ToExpression(offset)))],
        };
    }
}
