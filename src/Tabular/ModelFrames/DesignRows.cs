using System.Buffers;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.ModelFrames;

/// <summary>Evaluates a design on checked rows, a block at a time and on any number of threads.</summary>
internal sealed class DesignRows
{
    private const int MostBlockRows = 1024;
    private const int FewestBlockRows = 16;
    private const int ScratchCells = 1 << 20;

    private readonly Design _design;
    private readonly RowSelection _rows;
    private readonly FeatureInput?[] _inputs;
    private readonly int[] _widths;

    public DesignRows(Design design, RowSelection rows) =>
        (_design, _rows, _inputs, _widths) =
            (design, rows, new FeatureInput?[design.Features.Count], [.. design.Features.Select(feature => feature.Basis.Width)]);

    private Layout Whole => field ??= LayOut([.. _design.Groups.SelectMany(group => group.Terms)]);

    /// <summary>As <see cref="Core.Problem.Matrices.IObservations.Fill"/>.</summary>
    public void Fill(int firstRow, int rowCount, Span<double> rows, int stride) => Fill(Whole, firstRow, rowCount, rows, stride);

    public void FillGroup(int group, int firstRow, int rowCount, Span<double> rows, int stride) =>
        Fill(LayOut(_design.Groups[group].Terms), firstRow, rowCount, rows, stride);

    /// <summary>As <see cref="Core.Problem.Matrices.IObservations.Compact"/>.</summary>
    public CompactColumn[]? Compact(int group)
    {
        var terms = _design.Groups[group].Terms;
        var columns = new CompactColumn[terms.Count];
        for (var place = 0; place < columns.Length; place++)
        {
            if (terms[place] is not [var only]
                || _design.Features[only] is not { Basis: PowerBasis { Width: 1 }, Input.BareColumn: { } name }
                || _rows.Table[name].Attached is not { } attached)
            {
                return null;
            }

            columns[place] = attached.Compact(_rows);
        }

        return columns;
    }

    /// <summary>Made on first use, as compact columns are seldom written out.</summary>
    private FeatureInput Input(int feature) => _inputs[feature] ??= new FeatureInput(_design.Features[feature], _rows);

    private Layout LayOut(IReadOnlyList<int[]> terms)
    {
        var (sharedAt, width) = (new Dictionary<int, int>(), 0);
        foreach (var feature in terms.Where(term => term.Length > 1).SelectMany(term => term))
        {
            width += sharedAt.TryAdd(feature, width) ? _widths[feature] : 0;
        }

        int[]? Offsets(int[] term) => sharedAt.ContainsKey(term[0]) ? Array.ConvertAll(term, feature => sharedAt[feature]) : null;
        return new Layout([.. terms.Select(term => (term, Offsets(term)))], sharedAt, width);
    }

    private void Fill(Layout layout, int firstRow, int rowCount, Span<double> rows, int stride)
    {
        var most = Math.Min(Math.Clamp(ScratchCells / (layout.SharedWidth + 1), FewestBlockRows, MostBlockRows), rowCount);
        var scratch = ArrayPool<double>.Shared.Rent(most * (layout.SharedWidth + 1));
        for (var done = 0; done < rowCount; done += most)
        {
            var count = Math.Min(most, rowCount - done);
            FillBlock(layout, firstRow + done, scratch.AsSpan(0, count), scratch.AsSpan(count), rows[(done * stride)..], stride);
        }

        ArrayPool<double>.Shared.Return(scratch);
    }

    private void FillBlock(Layout layout, int firstRow, Span<double> x, Span<double> shared, Span<double> rows, int stride)
    {
        foreach (var (feature, offset) in layout.SharedAt)
        {
            Input(feature).Read(firstRow, x);
            _design.Features[feature].Evaluate(x, shared[offset..], layout.SharedWidth);
        }

        var column = 0;
        foreach (var (term, offsets) in layout.Terms)
        {
            if (offsets is null)
            {
                Input(term[0]).Read(firstRow, x);
                _design.Features[term[0]].Evaluate(x, rows[column..], stride);
                column += _widths[term[0]];
                continue;
            }

            var width = 0;
            for (var row = 0; row < x.Length; row++)
            {
                width = Multiply(term, offsets, shared[(row * layout.SharedWidth)..], rows[((row * stride) + column)..]);
            }

            column += width;
        }
    }

    /// <summary>Writes one row of all products of the features' columns, and returns how many there are.</summary>
    private int Multiply(int[] term, int[] offsets, ReadOnlySpan<double> shared, Span<double> products)
    {
        var width = 1;
        products[0] = 1;
        for (var factor = 0; factor < term.Length; factor++)
        {
            // Backwards, because the products so far are overwritten last.
            var factors = shared.Slice(offsets[factor], _widths[term[factor]]);
            for (var column = factors.Length - 1; column >= 0; column--)
            {
                for (var earlier = 0; earlier < width; earlier++)
                {
                    products[(column * width) + earlier] = products[earlier] * factors[column];
                }
            }

            width *= factors.Length;
        }

        return width;
    }

    /// <summary>Features that enter a product are evaluated once for each block, into scratch rows, at these offsets.</summary>
    private sealed record Layout((int[] Features, int[]? Offsets)[] Terms, Dictionary<int, int> SharedAt, int SharedWidth);
}
