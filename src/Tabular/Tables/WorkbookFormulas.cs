using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>What a workbook has stored as a formula's value.</summary>
internal enum FormulaResult
{
    None,
    Zero,
    Other,
}

/// <summary>Finds the formulas of an xlsx file, which the workbook library does not tell from other cells.</summary>
internal sealed class WorkbookFormulas(ZipArchive archive, XElement workbook, XElement relations) : IDisposable
{
    /// <summary>Whether the writer asked that all formulas be calculated when the file is opened.</summary>
    public bool AwaitsCalculation => Named(workbook, "calcPr").Any(node => (string?)node.Attribute("fullCalcOnLoad") is "1" or "true");

    /// <summary>Null for the binary formats, in which every formula has a value.</summary>
    public static WorkbookFormulas? Open(Stream stream)
    {
        stream.Position = 0;
        if (stream.ReadByte() != 'P')
        {
            return null;
        }

        var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (Load(archive, "xl/workbook.xml") is { } workbook && Load(archive, "xl/_rels/workbook.xml.rels") is { } relations)
        {
            return new WorkbookFormulas(archive, workbook, relations);
        }

        archive.Dispose();
        return null;
    }

    /// <summary>Rows and fields count from 0.</summary>
    public IEnumerable<(int Row, int Field, FormulaResult Result)> In(string sheet)
    {
        using var xml = OpenPart(archive, PathOf(sheet));
        int row = -1, field = -1;
        while (xml?.Read() == true)
        {
            // Rows and cells without a reference follow the one before.
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                (row, field) = (int.TryParse(xml.GetAttribute("r"), out var number) ? number - 1 : row + 1, -1);
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                field = xml.GetAttribute("r") is { } reference ? FieldOf(reference) : field + 1;
                if (ReadResult(xml) is { } result)
                {
                    yield return (row, field, result);
                }
            }
        }
    }

    public void Dispose() => archive.Dispose();

    /// <summary>Null for a cell without a formula.</summary>
    private static FormulaResult? ReadResult(XmlReader xml)
    {
        var isText = xml.GetAttribute("t") is "str";
        var (hasFormula, part, result) = (false, "", FormulaResult.None);
        for (var depth = xml.IsEmptyElement ? int.MaxValue : xml.Depth; depth <= xml.Depth && xml.Read() && xml.Depth > depth;)
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                part = xml.LocalName;
                hasFormula |= part == "f";

                // A formula may well give the empty text.
                result = part == "is" || (part == "v" && isText) ? FormulaResult.Other : result;
            }
            else if (xml.NodeType == XmlNodeType.Text && part == "v")
            {
                result = xml.Value == "0" ? FormulaResult.Zero : FormulaResult.Other;
            }
        }

        return hasFormula ? result : null;
    }

    private static int FieldOf(string reference) =>
        reference.ToUpperInvariant().TakeWhile(char.IsAsciiLetter).Aggregate(0, (number, letter) => (26 * number) + letter - 'A' + 1) - 1;

    private static IEnumerable<XElement> Named(XElement root, string name) => root.Descendants().Where(node => node.Name.LocalName == name);

    private static XmlReader? OpenPart(ZipArchive archive, string path) =>
        archive.Entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase))
            is { } part
            ? XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true, CheckCharacters = false })
            : null;

    private static XElement? Load(ZipArchive archive, string path)
    {
        using var xml = OpenPart(archive, path);
        return xml is null ? null : XElement.Load(xml);
    }

    private string PathOf(string sheet)
    {
        var id = Named(workbook, "sheet").Where(node => (string?)node.Attribute("name") == sheet)
            .Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == "id")?.Value;
        var target = Named(relations, "Relationship").Where(node => (string?)node.Attribute("Id") == id)
            .Attributes("Target").FirstOrDefault()?.Value ?? "";
        return target.StartsWith('/') ? target[1..] : "xl/" + target;
    }
}
