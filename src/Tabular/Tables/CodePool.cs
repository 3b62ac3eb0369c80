namespace VgpencrCluster.Tabular.Tables;

/// <summary>The numbers of one column that would lose something as doubles, such as 042, 345.10 or an id of 18 digits.</summary>
internal sealed class CodePool
{
    /// <summary>The most digits that every whole number keeps as a double.</summary>
    public const int LongestCount = 15;

    private readonly TextPool _spellings = new();
    private readonly List<double> _numbers = [];

    public IReadOnlyList<string> Spellings => _spellings.Texts;

    public IReadOnlyList<double> Numbers => _numbers;

    /// <summary>Digits without a leading zero, which need no closer look.</summary>
    public static bool IsPlainCount(ReadOnlySpan<char> text) =>
        text is [>= '0' and <= '9'] || (text is [not '0', ..] && text.Length <= LongestCount && !text.ContainsAnyExceptInRange('0', '9'));

    /// <summary>The number itself where <see cref="Cell.Format(double)"/> gives the spelling back, and otherwise a code.</summary>
    public double CellOf(ReadOnlySpan<char> spelling, double number)
    {
        if (IsPlainCount(spelling) || Cell.IsFormatOf(spelling, number))
        {
            return number;
        }

        var index = _spellings.IndexOf(spelling);
        if (index == _numbers.Count)
        {
            _numbers.Add(number);
        }

        return Cell.OfCode(index);
    }
}
