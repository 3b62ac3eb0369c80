using System.IO.Compression;

namespace VgpencrCluster.Core.Tests.Tables;

/// <summary>Writes an xlsx file with one sheet.</summary>
internal static class WorkbookBytes
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>Rows are parted by '|' and cells by spaces. A cell is a number, 'text, _ for none, or = and a cached value.</summary>
    public static byte[] File(string rows, string[]? merged = null, bool awaitsCalculation = false)
    {
        var cells = rows.Split('|').Select((row, index) => $"<row r='{index + 1}'>"
            + string.Concat(row.Split(' ').Select((cell, field) => CellXml($"{(char)('A' + field)}{index + 1}", cell))) + "</row>");
        var ranges = string.Concat((merged ?? []).Select(range => $"<mergeCell ref='{range}'/>"));
        var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            Add(archive, "xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets><sheet name='Data' sheetId='1' r:id='a'/>"
                + $"</sheets><calcPr fullCalcOnLoad='{(awaitsCalculation ? 1 : 0)}'/></workbook>");
            Add(archive, "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + $"<Relationship Id='a' Type='{Relations}/worksheet' Target='worksheets/sheet1.xml'/></Relationships>");
            Add(archive, "xl/worksheets/sheet1.xml",
                $"<worksheet {Main}><sheetData>{string.Concat(cells)}</sheetData><mergeCells>{ranges}</mergeCells></worksheet>");
        }

        return stream.ToArray();
    }

    private static string CellXml(string place, string cell) => cell switch
    {
        "_" => $"<c r='{place}'/>",
        "=" => $"<c r='{place}'><f>A1</f></c>",
        "=_" => $"<c r='{place}'><f>A1</f><v/></c>",
        ['=', '\'', .. var text] => $"<c r='{place}' t='str'><f>A1</f><v>{text}</v></c>",
        ['=', .. var number] => $"<c r='{place}'><f>A1</f><v>{number}</v></c>",
        ['\'', .. var text] => $"<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>",
        _ => $"<c r='{place}'><v>{cell}</v></c>",
    };

    private static void Add(ZipArchive archive, string path, string xml)
    {
        using var writer = new StreamWriter(archive.CreateEntry(path).Open());
        writer.Write(xml);
    }
}
