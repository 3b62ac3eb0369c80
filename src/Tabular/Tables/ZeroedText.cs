namespace VgpencrCluster.Tabular.Tables;

/// <summary>
/// A crash, or a download that broke off, leaves zero bytes in place of a file's content. They would pass for the padding that
/// fixed-width exports put after a cell, and the rows would be lost in silence.
/// </summary>
internal static class ZeroedText
{
    /// <summary>Disks lose whole sectors, which is this many characters in UTF-16. Padding is seldom as long.</summary>
    private static readonly string Sector = new('\0', 256);

    /// <summary>The last sector may be filled only in part. A single zero may just end a C program's string.</summary>
    private const string End = "\0\0";

    /// <param name="text">From the start of a record.</param>
    /// <param name="isLast">Whether the file ends with it.</param>
    /// <param name="source">The file's name.</param>
    public static void Refuse(ReadOnlySpan<char> text, bool isLast, string source)
    {
        if (text.Contains('\0') && (text.IndexOf(Sector) >= 0 || (isLast && text.EndsWith(End))))
        {
            throw new InputException(Code.UnreadableFile,
                $"{source} is damaged: it has zero bytes in place of its content, as after a crash or a copy that broke off. "
                + "Copy or write it again.");
        }
    }
}
