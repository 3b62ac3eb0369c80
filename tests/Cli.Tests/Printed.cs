namespace VgpencrCluster.Cli.Tests;

/// <summary>Reads what predict printed.</summary>
internal static class Printed
{
    /// <summary>A column of the output, with NaN for NA.</summary>
    public static double[] Numbers(this ToolRun run, string column = "prediction")
    {
        var rows = run.Succeeded().Output.TrimEnd().Split('\n').Select(line => line.Split(',')).ToList();
        var place = Array.IndexOf(rows[0], column);
        return [.. rows.Skip(1).Select(row => row[place] == "NA" ? double.NaN : Outcome.Parse(row[place]))];
    }

    /// <summary>Exactly one warning holds all of the words.</summary>
    public static ToolRun Warned(this ToolRun run, params string[] words)
    {
        Assert.True(
            run.Succeeded().Errors.Split('\n').Count(line => line.Contains("warning: ") && words.All(line.Contains)) == 1, run.Errors);
        return run;
    }

    public static ToolRun Unwarned(this ToolRun run)
    {
        Assert.DoesNotContain("warning", run.Succeeded().Errors);
        return run;
    }
}
