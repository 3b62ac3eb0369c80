using System.Globalization;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>NIST's Matrix Market format, as R's writeMM and SciPy's mmwrite write it.</summary>
internal sealed class MatrixMarketParser
{
    /// <summary>R's writeMM writes this for NA, NaN and Inf.</summary>
    private const double NotFiniteInR = 1e308;

    /// <summary>A double holds any whole number of so many digits.</summary>
    private const int ExactDigits = 15;

    private readonly string _path;
    private readonly bool _isArray;
    private readonly bool _isPattern;

    /// <summary>What an entry's mirror image is multiplied by; 0 where there is none.</summary>
    private readonly int _mirror;

    private readonly double[] _fields = new double[3];
    private MatrixEntries _entries = new(0, 0);
    private int _line = 1;

    private MatrixMarketParser(string path, string banner)
    {
        _path = path;
        if (banner.ToLowerInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is not
            ["%%matrixmarket", "matrix", var layout, var field, var symmetry])
        {
            throw new InputException(Code.UnreadableFile,
                $"{path} is not a Matrix Market file, which starts with '%%MatrixMarket matrix'.");
        }

        (_isArray, _isPattern, _mirror) =
            (layout == "array", field == "pattern", symmetry switch { "general" => 0, "symmetric" => 1, _ => -1 });
        if (layout is not ("coordinate" or "array") || field is not ("real" or "double" or "integer" or "unsigned-integer" or "pattern")
            || symmetry is not ("general" or "symmetric" or "skew-symmetric") || (_isArray && (_isPattern || _mirror != 0)))
        {
            throw Fault($"a matrix that is '{layout} {field} {symmetry}' cannot be read. Write it as 'coordinate real general'");
        }
    }

    public static MatrixEntries Read(string path)
    {
        using var lines = Lines(path).GetEnumerator();
        var parser = new MatrixMarketParser(path, lines.MoveNext() ? lines.Current : "");
        parser.ReadEntries(lines);
        return parser._entries;
    }

    /// <summary>Of a text file that may be packed by gzip.</summary>
    public static IEnumerable<string> Lines(string path)
    {
        using var file = TableReader.Open(path);
        var bytes = new PeekedStream(file);
        using var reader = new StreamReader(bytes.Head is [0x1F, 0x8B, ..] ? new GZipStream(bytes, CompressionMode.Decompress) : bytes);
        string? Next()
        {
            try
            {
                return reader.ReadLine();
            }
            catch (InvalidDataException fault)
            {
                throw new InputException(Code.UnreadableFile, $"{path} is a damaged or incomplete gzip file.", fault);
            }
        }

        while (Next() is { } line)
        {
            yield return line;
        }
    }

    /// <summary>Most files hold whole numbers alone, which need none of the general parser's work.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryParse(ReadOnlySpan<char> word, out double number)
    {
        var (whole, digits) = (0L, 0);
        for (; digits < Math.Min(word.Length, ExactDigits) && char.IsAsciiDigit(word[digits]); digits++)
        {
            whole = (10 * whole) + word[digits] - '0';
        }

        number = whole;
        return digits == word.Length
            || double.TryParse(word is "NA" ? "NaN" : word, NumberStyles.Float, CultureInfo.InvariantCulture, out number);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadEntries(IEnumerator<string> lines)
    {
        if (!TryReadLine(lines, _isArray ? 2 : 3))
        {
            throw Fault("the file ends before it gives the matrix's size");
        }

        var (rows, columns) = (Index(0, TableLimits.Rows, "number of rows") + 1, Index(1, TableLimits.Columns, "width") + 1);
        var (expected, count) = (_isArray ? (double)rows * columns : _fields[2], 0L);
        _entries = new MatrixEntries(rows, columns);
        if (_mirror != 0 && rows != columns)
        {
            throw Fault("a symmetric matrix must be square");
        }

        for (; TryReadLine(lines, _isArray ? 1 : _isPattern ? 2 : 3) && count <= expected; count++)
        {
            var (row, column, value) = _isArray
                ? ((int)(count % rows), (int)(count / rows) % columns, _fields[0])
                : (Index(0, rows, "row"), Index(1, columns, "column"), _isPattern ? 1 : _fields[2]);
            Add(row, column, value);
            if (_mirror != 0 && row != column)
            {
                Add(column, row, _mirror * value);
            }
        }

        if (count != expected)
        {
            var found = count < expected ? $"{count:N0}. It may be truncated" : "more";
            throw Fault($"the file announces {expected:N0} entries, but has {found}");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int row, int column, double value)
    {
        if (!(Math.Abs(value) < NotFiniteInR))
        {
            throw Fault($"the value in row {row + 1}, column {column + 1} is missing or not finite"
                + (double.IsFinite(value) ? ", which R's writeMM writes as 1e308" : "")
                + ". A matrix can have no such value. Correct it, or move that column to the table, where it may have NA");
        }

        if (value != 0)
        {
            _entries.Add(row, column, value);
        }
    }

    /// <summary>Reads so many numbers from the next line that is neither blank nor a comment.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryReadLine(IEnumerator<string> lines, int wanted)
    {
        while (lines.MoveNext())
        {
            _line++;
            var text = lines.Current.AsSpan().Trim();
            if (text is [] or ['%', ..])
            {
                continue;
            }

            var isWhole = true;
            for (var field = 0; isWhole && field < wanted; field++)
            {
                var end = 0;
                while (end < text.Length && text[end] is not (' ' or '\t'))
                {
                    end++;
                }

                isWhole = end > 0 && TryParse(text[..end], out _fields[field])
                    && (double.IsFinite(_fields[field]) || (_entries.Columns > 0 && field == wanted - 1));
                text = text[end..].TrimStart();
            }

            return isWhole && text.IsEmpty
                ? true
                : throw Fault($"{Wording.Quote(lines.Current)} is not {Wording.Count(wanted, "finite number")}");
        }

        return false;
    }

    /// <summary>A field that counts from 1, counted from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Index(int field, int most, string what) =>
        _fields[field] is var value && double.IsInteger(value) && value >= 1 && value <= most
        ? (int)value - 1
        : throw Fault($"the {what} is {value}, and must be a whole number from 1 to {most:N0}");

    private InputException Fault(string finding) => new(Code.MalformedTable, $"{_path}, line {_line}: {finding}.");
}
