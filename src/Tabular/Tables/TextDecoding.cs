using System.Text;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Chooses a text file's encoding, and notices bytes that do not fit it.</summary>
internal sealed class TextDecoding : DecoderFallback
{
    private const int WesternCodePage = 1252;

    private readonly bool _isGuess;
    private bool _sawOtherBytes;

    private TextDecoding(bool isGuess) => _isGuess = isGuess;

    public override int MaxCharCount => 4;

    /// <summary>An encoding by name or code page number, or null where there is none.</summary>
    public static Encoding? Find(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        try
        {
            return int.TryParse(number, out var page) ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : name);
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    public static Table ReadTable(
        PeekedStream bytes, string source, TableOptions options, ColumnRequest request, Action<Diagnostic> warn)
    {
        var known = Marked(bytes.Head) ?? options.Encoding ?? UnmarkedUtf16(bytes.Head);
        var fallback = new TextDecoding(isGuess: known is null);
        var encoding = (Encoding)(known ?? Encoding.UTF8).Clone();
        encoding.DecoderFallback = fallback;
        using var reader =
            new StreamReader(bytes, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: request.IsGlance ? 1 << 12 : 1 << 16);
        Sentence notice = $"{source} is not all UTF-8, so its other bytes are read as Windows-1252. "
            + $"If names or levels look wrong, give {UserOption.Encoding}, such as windows-1251 or shift_jis.";
        try
        {
            var table = new CsvSource(reader, source).Read(options, request, warn);
            if (fallback._sawOtherBytes)
            {
                warn(new(Code.EncodingAssumed, notice));
            }

            return table;
        }
        catch (InputException refusal) when (fallback._sawOtherBytes && !refusal.Message.Contains("known format"))
        {
            throw new InputException(refusal.Diagnostic.Code, $"{refusal.Diagnostic.Text}\n{notice}", refusal);
        }
        catch (DecoderFallbackException fault)
        {
            throw new InputException(Code.UnreadableFile,
                $"{source} is not valid {encoding.WebName}. Save it as UTF-8, or name its {UserOption.Encoding}.", fault);
        }
    }

    public override DecoderFallbackBuffer CreateFallbackBuffer() =>
        _isGuess ? new WesternBuffer(this) : new DecoderExceptionFallbackBuffer();

    private static Encoding? Marked(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => null,
    };

    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> head) => head switch
    {
        [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>Decodes byte by byte, which also mends a UTF-8 file with a few letters pasted in from Windows.</summary>
    private sealed class WesternBuffer(TextDecoding owner) : DecoderFallbackBuffer
    {
        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            owner._sawOtherBytes = true;
            _text = CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!.GetString(bytesUnknown);
            _next = 0;
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

        public override bool MovePrevious()
        {
            var canMove = _next > 0;
            _next -= canMove ? 1 : 0;
            return canMove;
        }
    }
}
