using System.Text.RegularExpressions;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Tells the parts of a table from the files that people and programs leave beside them.</summary>
internal static partial class Sidecars
{
    /// <summary>Where no other file is left, they are the parts after all, since content decides a format and not a name.</summary>
    public static List<ListedFile> LeaveOut(List<ListedFile> files, Action<Diagnostic> warn)
    {
        var others = files.FindAll(file => !WithoutRows().IsMatch(file.File.Name));
        var unsure = others.FindAll(file => MaybeWithRows().IsMatch(file.File.Name));
        if (unsure.Count == others.Count)
        {
            return others is [] ? files : others;
        }

        if (unsure.Count > 0)
        {
            warn(new(Code.DoubtfulParts,
                $"Left out, since the name is not that of a table: {Wording.List(unsure.Select(file => file.Name))}."));
        }

        return [.. others.Except(unsure)];
    }

    /// <summary>Documents, scripts, checksums, and what Excel and Windows leave behind.</summary>
    [GeneratedRegex(
        @"^(read_?me|licen[cs]e|copying|notice|changelog|citation|manifest|(md5|sha[0-9]+)sums?)(\.txt)?$|^~\$|^(thumbs\.db|desktop\.ini)$"
        + @"|\.(md|rst|pdf|docx?|cff|ya?ml|toml|py|r|rmd|ipynb|sql|sh|png|jpe?g|svg|crc|md5|sha[0-9]+)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex WithoutRows();

    [GeneratedRegex(@"\.(json|xml|html?|log)$", RegexOptions.IgnoreCase)]
    private static partial Regex MaybeWithRows();
}
