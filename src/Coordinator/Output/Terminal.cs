using System.Text;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Logging;

namespace VgpencrCluster.Coordinator.Output;

/// <summary>What commands print.</summary>
internal static class Terminal
{
    /// <summary>Buffered, and in UTF-8 whatever the terminal's locale.</summary>
    public static StreamWriter OpenOutput() => new(Console.OpenStandardOutput(), new UTF8Encoding(false), bufferSize: 1 << 16);

    /// <summary>For the commands that have no log, unless a program asks for one.</summary>
    public static void Warn(Diagnostic warning)
    {
        if (Logs.IsJson)
        {
            warning.LogAsWarning();
        }
        else
        {
            Console.Error.WriteLine($"warning: {warning.Words()}");
        }
    }

    /// <summary>As <see cref="Warn"/>, for a fact that raises no doubt.</summary>
    public static void Note(Code code, string note)
    {
        if (Logs.IsJson)
        {
            Logs.Coded(code.Word()).Information("{Note:l}", note);
        }
        else
        {
            Console.Error.WriteLine($"note: {note}");
        }
    }

    /// <summary>The first column is set to the left, and the others to the right.</summary>
    public static void WriteTable(this TextWriter output, IReadOnlyList<string[]> rows)
    {
        var widths = rows[0].Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
        output.WriteLine();
        foreach (var row in rows)
        {
            var cells = row.Select((cell, column) => column == 0 ? Printable(cell).PadRight(widths[0]) : cell.PadLeft(widths[column]));
            output.WriteLine(string.Join("  ", cells).TrimEnd());
        }
    }

    /// <summary>A name from the data must not steer the terminal.</summary>
    public static string Printable(string name) => string.Concat(name.Select(letter => char.IsControl(letter) ? ' ' : letter));
}
