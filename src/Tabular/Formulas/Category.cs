using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas;

/// <summary>A level computed for each row, such as cut(age, 3). Null is R's NA.</summary>
internal abstract record Category
{
    /// <summary>The same for the same computation, however it was written.</summary>
    public abstract string Key { get; }

    /// <summary>The number that it is computed from, if any.</summary>
    public virtual Expression? Input => null;

    protected virtual IEnumerable<Category> Parts => [];

    public static string KeyOf(IEnumerable<string?> texts) => string.Concat(texts.Select(text => $"{text?.Length}'{text}"));

    /// <summary>This category and those that it is made of.</summary>
    public IEnumerable<Category> Walk() => Parts.SelectMany(part => part.Walk()).Prepend(this);

    /// <summary>What gives each row the same level, without any relevel() around it.</summary>
    public Category WithoutOrder() => this is Releveled releveled ? releveled.Source.WithoutOrder() : this;

    public abstract string?[] Read(RowSelection rows, int firstRow, int count);

    public IEnumerable<string?> ReadAll(RowSelection rows) =>
        Enumerable.Range(0, (rows.Count + Expression.BlockRows - 1) / Expression.BlockRows).Select(block => block * Expression.BlockRows)
            .SelectMany(first => Read(rows, first, Math.Min(Expression.BlockRows, rows.Count - first)));

    private double[] ReadInput(RowSelection rows, int firstRow, int count)
    {
        var values = new double[count];
        Input!.Evaluate(rows, firstRow, values);
        return values;
    }

    public sealed record Column(string Name) : Category
    {
        public override string Key => $"column({KeyOf([Name])})";

        public override string?[] Read(RowSelection rows, int firstRow, int count)
        {
            var (column, cells) = (rows.Table[Name], new double[count]);
            rows.ReadLevels(column, firstRow, cells);
            return Array.ConvertAll(cells, cell => Cell.IsMissing(cell) ? null : column.Format(cell));
        }
    }

    public sealed record Constant(string? Level) : Category
    {
        public override string Key => $"text({KeyOf([Level])})";

        public override string?[] Read(RowSelection rows, int firstRow, int count) => [.. Enumerable.Repeat(Level, count)];
    }

    /// <summary>A level for each value of a number.</summary>
    public sealed record Number(Expression Value) : Category
    {
        public override string Key => $"number({Value.Key})";

        public override Expression Input => Value;

        public override string?[] Read(RowSelection rows, int firstRow, int count) =>
            Array.ConvertAll(ReadInput(rows, firstRow, count), value => double.IsNaN(value) ? null : Cell.Format(value));
    }

    /// <summary>ifelse() between texts.</summary>
    public sealed record Choice(Expression Test, Category Yes, Category No) : Category
    {
        public override string Key => $"ifelse({Test.Key},{Yes.Key},{No.Key})";

        public override Expression Input => Test;

        protected override IEnumerable<Category> Parts => [Yes, No];

        public static Choice OfLogical(Expression test) => new(test, new Constant(Cell.True), new Constant(Cell.False));

        public override string?[] Read(RowSelection rows, int firstRow, int count)
        {
            string?[] yes = Yes.Read(rows, firstRow, count), no = No.Read(rows, firstRow, count);
            return [.. ReadInput(rows, firstRow, count).Select((test, row) => double.IsNaN(test) ? null : test != 0 ? yes[row] : no[row])];
        }
    }

    /// <summary>The intervals of R's cut().</summary>
    public sealed record Cut(Expression Value, Intervals Intervals) : Category
    {
        public override string Key => $"cut({Value.Key},{Intervals.Key})";

        public override Expression Input => Value;

        public override string?[] Read(RowSelection rows, int firstRow, int count) =>
            Array.ConvertAll(ReadInput(rows, firstRow, count), Intervals.LabelOf);
    }

    /// <summary>factor() with levels or labels: the label of each listed level, and NA for any other.</summary>
    public sealed record Recoded(LevelMatch Match, IReadOnlyList<string> Labels) : Category
    {
        public override string Key => $"factor({Match.Key},{KeyOf(Labels)})";

        protected override IEnumerable<Category> Parts => [Match.Source];

        public override string?[] Read(RowSelection rows, int firstRow, int count) => Array.ConvertAll(
            Match.Source.Read(rows, firstRow, count), level => Match.PlaceOf(level) is > 0 and var place ? Labels[(int)place - 1] : null);
    }

    /// <summary>relevel(), to the level of that name, or else to the one at that place from 1.</summary>
    public sealed record Releveled(Category Source, string? Reference, int Place) : Category
    {
        public override string Key => $"relevel({Source.Key},{KeyOf([Reference])},{Place})";

        protected override IEnumerable<Category> Parts => [Source];

        public override string?[] Read(RowSelection rows, int firstRow, int count) => Source.Read(rows, firstRow, count);
    }

    /// <summary>interaction(). Among its levels the first factor varies fastest, or in lexical order the last.</summary>
    public sealed record Crossed(IReadOnlyList<Category> Factors, string Separator, bool IsLexical = false) : Category
    {
        public override string Key => $"interaction({KeyOf([.. Factors.Select(factor => factor.Key), Separator])},{IsLexical})";

        protected override IEnumerable<Category> Parts => Factors;

        public override string?[] Read(RowSelection rows, int firstRow, int count) => Factors
            .Select(factor => factor.Read(rows, firstRow, count))
            .Aggregate((left, right) => [.. left.Zip(right, (a, b) => a is null || b is null ? null : a + Separator + b)]);
    }
}
