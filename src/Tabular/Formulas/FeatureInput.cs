using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas;

/// <summary>Reads the argument of a feature's basis from the rows of one table.</summary>
internal sealed class FeatureInput
{
    private readonly Expression _input;
    private readonly RowSelection _rows;
    private readonly TableColumn? _factorColumn;
    private readonly FactorLevels? _levels;
    private readonly double _missing = FactorLevels.Unseen;

    public FeatureInput(Feature feature, RowSelection rows)
    {
        (_input, _rows) = (feature.Input, rows);
        if (feature.Basis is FactorBasis factor)
        {
            _factorColumn = _input.BareColumn is { } name ? rows.Table[name] : null;

            // A computed factor's input is already its level's place.
            var levels = _input.SoleMatch is null ? factor.Levels : [.. factor.Levels.Select((_, index) => Cell.Format(index + 1))];
            _levels = new FactorLevels(levels, _factorColumn);
            if (feature.Filling is not null)
            {
                _missing = factor.Levels.ToList().IndexOf(Filling.Level) is >= 0 and var level ? level : double.NaN;
            }
        }
    }

    /// <summary>For a factor, the levels' indices or <see cref="FactorLevels.Unseen"/>. NaN where the feature is to be filled.</summary>
    public void Read(int firstRow, Span<double> x)
    {
        if (_factorColumn is null)
        {
            _input.Evaluate(_rows, firstRow, x);
        }
        else
        {
            _rows.ReadLevels(_factorColumn, firstRow, x);
        }

        if (_levels is not null)
        {
            foreach (ref var value in x)
            {
                value = Cell.IsMissing(value) ? _missing : _levels.IndexOf(value);
            }
        }
    }
}
