using System.Text.Json;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Tabular.Models;

/// <summary>A <see cref="BaselineHazard"/> in a model file.</summary>
internal static class BaselineJson
{
    public static void Write(Utf8JsonWriter json, BaselineHazard baseline)
    {
        json.WriteStartObject("baseline");
        json.WriteNumber("last_time", baseline.LastTime);
        json.WriteNumbers("times", baseline.Times);
        json.WriteNumbers("cumulative_hazards", baseline.CumulativeHazards);
        json.WriteEndObject();
    }

    public static BaselineHazard Read(JsonElement owner)
    {
        var json = owner.Field("baseline");
        var (times, hazards, last) = (json.Numbers("times"), json.Numbers("cumulative_hazards"), json.Number("last_time"));
        if (times is not [>= 0, ..] || times[^1] > last || times.Zip(times.Skip(1)).Any(pair => pair.First >= pair.Second))
        {
            throw JsonFields.Wrong("times", "ascending, from 0 to 'last_time'");
        }

        return hazards.Length == times.Length && hazards[0] >= 0 && hazards.SequenceEqual(hazards.Order())
            ? new BaselineHazard(times, hazards, last)
            : throw JsonFields.Wrong("cumulative_hazards", "one for each time, not negative and never falling");
    }
}
