using System.Text.Json;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Tabular.Models;

/// <summary>A <see cref="BaselineHazard"/> in a model file, and the strata of which each has its own.</summary>
internal static class BaselineJson
{
    public static void Write(Utf8JsonWriter json, BaselineHazard baseline)
    {
        if (baseline.Strata is { } strata)
        {
            json.WriteArray("baselines", strata, stratum => WriteSteps(json, stratum));
            return;
        }

        json.WritePropertyName("baseline");
        WriteSteps(json, baseline);
    }

    public static BaselineHazard Read(JsonElement owner, Strata? strata)
    {
        if (strata is null)
        {
            return ReadSteps(owner.Field("baseline"), mayBeEmpty: false);
        }

        return owner.Items("baselines", json => ReadSteps(json, mayBeEmpty: true)) is [_, ..] all && all.Length == strata.Match.Levels.Count
            ? BaselineHazard.OfStrata(all)
            : throw JsonFields.Wrong("baselines", "one for each level of 'strata'");
    }

    /// <summary>The names of matched sets serve no prediction, and may be people's.</summary>
    public static void WriteStrata(Utf8JsonWriter json, Strata strata, Family family)
    {
        json.WriteStartObject("strata");
        json.WriteString("label", strata.Label);
        InputJson.Write(json, (family.IsConditional ? strata with { Match = new(strata.Match.Source, []) } : strata).Feature.Input);
        json.WriteEndObject();
    }

    public static Strata ReadStrata(JsonElement json) =>
        Strata.Of(Feature.Offset(json.Text("label"), InputJson.Read(json))) ?? throw JsonFields.Wrong("strata", "one match of levels");

    private static void WriteSteps(Utf8JsonWriter json, BaselineHazard baseline)
    {
        json.WriteStartObject();
        if (baseline.FirstTime is { } first)
        {
            json.WriteNumber("first_time", first);
        }

        json.WriteNumber("last_time", baseline.LastTime);
        json.WriteNumbers("times", baseline.Times);
        json.WriteNumbers("cumulative_hazards", baseline.CumulativeHazards);
        json.WriteEndObject();
    }

    private static BaselineHazard ReadSteps(JsonElement json, bool mayBeEmpty)
    {
        var (times, hazards, last) = (json.Numbers("times"), json.Numbers("cumulative_hazards"), json.Number("last_time"));
        double? first = json.Has("first_time") ? json.Number("first_time") : null;
        if (times is [] ? !mayBeEmpty
            : times[0] < (first ?? 0) || times[^1] > last || times.Zip(times.Skip(1)).Any(pair => pair.First >= pair.Second))
        {
            throw JsonFields.Wrong("times", $"ascending, from {(first is null ? "0" : "'first_time'")} to 'last_time'");
        }

        return hazards.Length == times.Length && hazards is [] or [>= 0, ..] && hazards.SequenceEqual(hazards.Order())
            ? new BaselineHazard(times, hazards, last) { FirstTime = first }
            : throw JsonFields.Wrong("cumulative_hazards", "one for each time, not negative and never falling");
    }
}
