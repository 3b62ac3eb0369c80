using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Sets;

/// <summary>What each group would add to a model by least squares, also in place of one of the model's own groups.</summary>
internal sealed class AddedGroups(WhitenedGroups groups, Workspace workspace)
{
    /// <summary>A direction with less than this share left beside the model adds nothing to it.</summary>
    private const double Collinear = 1e-6;

    /// <summary>It lets a model's groups share directions.</summary>
    private const double Ridge = 1e-9;

    /// <summary>As a share of the response's squares. What a model leaves below this is rounding.</summary>
    private const double LeastResidual = 1e-9;

    private readonly GroupLayout _layout = groups.Layout;
    private readonly Cholesky _factor = Cholesky.Create(workspace.Cores);
    private readonly DenseMatrix _square = new(), _products = new(), _explained = new(), _root = new(), _directions = new();
    private readonly Remainder _alone = new(groups), _beside = new(groups), _trial = new(groups);
    private int[] _members = [];

    /// <summary>About how many multiplications it has made, which unlike its time is the same everywhere.</summary>
    public double Work { get; private set; }

    public void SetModel(int[] members)
    {
        _members = members;
        _beside.CopyFrom(_alone);
        int[] columns = [.. members.SelectMany(groups.ColumnsOf)];
        if (columns.Length == 0)
        {
            return;
        }

        Gather(columns);
        RidgeSystem.RequirePositive(_factor.TryFactor(_square, Array.ConvertAll(columns, _ => Ridge)));
        _factor.Whiten(_products, _explained);
        _factor.Whiten(null, _root);
        for (var row = 0; row < columns.Length; row++)
        {
            _beside.Add(-1, _explained.Row(row));
        }

        Work += columns.Length * ((0.25 * columns.Length * _products.Rows) + _beside.Entries);
    }

    /// <summary>Each group's likelihood ratio χ² and its rank, beside the model's groups. Those have the rank 0.</summary>
    /// <param name="without">One of the model's groups that is taken out first, or −1.</param>
    /// <param name="chiSquared">For each group.</param>
    /// <param name="ranks">For each group.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Test(int without, double[] chiSquared, int[] ranks)
    {
        _trial.CopyFrom(_beside);
        if (without >= 0)
        {
            Release(without);
        }

        var columns = 0;
        Array.Fill(ranks, 1);
        foreach (var member in _members.Where(member => member != without))
        {
            (ranks[member], columns) = (0, columns + _layout.Size(member));
        }

        for (int group = 0, first = 0; group < ranks.Length; group++)
        {
            var size = _layout.Size(group);
            (chiSquared[group], ranks[group]) = ranks[group] == 0 ? (0, 0) : _trial.Explain(first, _layout.Start(group), size);
            first += size * (size + 1) / 2;
            Work += 30 + (ranks[group] * (double)size * size / 6);
        }

        ToChiSquared(chiSquared, ranks, groups.Freedom - columns);
    }

    /// <summary>From the fall in the quadratic. Where the noise is estimated, the likelihood ratio takes Bartlett's factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ToChiSquared(double[] gains, int[] ranks, double freedom)
    {
        var residual = Math.Max(0, _trial.Cross[^1]) + (LeastResidual * groups.TotalSquares);
        foreach (ref var gain in gains.AsSpan())
        {
            gain = groups.Noise is { } noise ? noise.Precision * gain : Math.Max(1e-15, 1 - (gain / residual));
        }

        if (groups.Noise is null)
        {
            Elementary.Log(gains);
            for (var group = 0; group < gains.Length; group++)
            {
                gains[group] *= ranks[group] < freedom ? 0.5 * (ranks[group] + 2) - freedom : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int[] columns)
    {
        _square.ResizeSquare(columns.Length).Clear();
        _products.Resize(groups.Products.Rows, columns.Length).Clear();
        var (target, stride) = (_products, _products.Stride);
        for (var place = 0; place < columns.Length; place++)
        {
            Span<double> source = groups.Products.Row(columns[place]), cells = target.Values[place..];
            for (var row = 0; row < source.Length; row++)
            {
                cells[row * stride] = source[row];
            }

            for (var other = place; other < columns.Length; other++)
            {
                _square[place, other] = source[columns[other]];
            }
        }
    }

    /// <summary>The group's columns of L⁻¹ span what only it explains, among the model's orthonormal directions.</summary>
    private void Release(int member)
    {
        var (first, size) = (_members.TakeWhile(other => other != member).Sum(_layout.Size), _layout.Size(member));
        double[] loads = new double[size], released = new double[groups.Products.Rows];
        _directions.Resize(size, _root.Rows).Clear();
        for (var column = 0; column < size; column++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            var direction = _directions.Row(column);
            for (var row = first + column; row < direction.Length; row++)
            {
                direction[row] = _root[row, first + column];
            }

            // One round of Gram and Schmidt would leave too much of the earlier directions where the model is nearly collinear.
            for (var round = 0; round < 2 && column > 0; round++)
            {
                Vectors.Dots(_directions.Values, _directions.Stride, direction, loads.AsSpan(0, column));
                Vectors.AddRows(_directions.Values, _directions.Stride, Array.ConvertAll(loads[..column], load => -load), direction);
            }

            var scale = 1 / Math.Sqrt(Vectors.Dot(direction, direction));
            foreach (ref var entry in direction)
            {
                entry *= scale;
            }

            Array.Clear(released);
            Vectors.AddRows(_explained.Values, _explained.Stride, direction, released);
            _trial.Add(1, released);
        }

        Work += size * ((_root.Rows * (released.Length + (2.0 * size))) + _trial.Entries);
    }

    /// <summary>Of the products that a model leaves: each group's own block, and all columns' products with the response.</summary>
    private sealed class Remainder
    {
        private readonly GroupLayout _layout;

        /// <summary>The blocks' lower triangles, row by row.</summary>
        private readonly double[] _blocks;

        public Remainder(WhitenedGroups groups)
        {
            (_layout, Cross) = (groups.Layout, groups.Products.Row(groups.Layout.Columns).ToArray());
            _blocks = [.. Enumerable.Range(0, _layout.Count).SelectMany(group => Enumerable.Range(0, _layout.Size(group)))
                .SelectMany(row => Enumerable.Repeat(0.0, row).Append(1))];
        }

        /// <summary>It ends in the response's own squares.</summary>
        public double[] Cross { get; }

        public int Entries => _blocks.Length + Cross.Length;

        public void CopyFrom(Remainder other)
        {
            other._blocks.CopyTo(_blocks, 0);
            other.Cross.CopyTo(Cross, 0);
        }

        /// <summary>Gives a direction back, or takes it out, given its products with the columns and the response.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(double sign, ReadOnlySpan<double> products)
        {
            Vectors.AddScaled(sign * products[^1], products, Cross);
            for (int group = 0, next = 0; group < _layout.Count; group++)
            {
                var start = _layout.Start(group);
                _blocks[next++] += sign * products[start] * products[start];
                for (var row = 1; row < _layout.Size(group); next += ++row)
                {
                    Vectors.AddScaled(sign * products[start + row], products.Slice(start, row + 1), _blocks.AsSpan(next, row + 1));
                }
            }
        }

        /// <summary>The fall in the quadratic that a group brings. The block is factored in place, with inverted pivots.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public (double Gain, int Rank) Explain(int first, int start, int size)
        {
            if (size == 1)
            {
                return _blocks[first] > Collinear ? (Cross[start] * Cross[start] / _blocks[first], 1) : (0, 0);
            }

            var (gain, rank) = (0.0, 0);
            Span<double> block = _blocks.AsSpan(first), cross = Cross.AsSpan(start, size);
            for (int row = 0, at = 0; row < size; at += ++row)
            {
                var entries = block.Slice(at, row);
                for (int column = 0, earlier = 0; column < row; earlier += ++column)
                {
                    var shared = Vectors.Dot(entries[..column], block.Slice(earlier, column));
                    entries[column] = (entries[column] - shared) * block[earlier + column];
                }

                var left = block[at + row] - Vectors.Dot(entries, entries);
                block[at + row] = left > Collinear ? 1 / Math.Sqrt(left) : 0;
                cross[row] = (cross[row] - Vectors.Dot(entries, cross[..row])) * block[at + row];
                (gain, rank) = (gain + (cross[row] * cross[row]), rank + (left > Collinear ? 1 : 0));
            }

            return (gain, rank);
        }
    }
}
