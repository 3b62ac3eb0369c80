namespace VgpencrCluster.Tabular.Formulas.Parsing;

/// <summary>A piece of a formula, and the characters that it covers.</summary>
internal abstract record Syntax(int Start, int End)
{
    protected virtual IEnumerable<Syntax> Children => [];

    /// <summary>This piece and all inside it, from left to right.</summary>
    public IEnumerable<Syntax> Walk()
    {
        var pending = new Stack<Syntax>([this]);
        while (pending.TryPop(out var next))
        {
            yield return next;
            foreach (var child in next.Children.Reverse())
            {
                pending.Push(child);
            }
        }
    }

    /// <summary>Without the brackets and I() around it.</summary>
    public Syntax Unwrapped() => this switch
    {
        Bracket bracket => bracket.Inner.Unwrapped(),
        Call { Function: "I", Arguments: [(null, var inner)] } => inner.Unwrapped(),
        _ => this,
    };

    public sealed record Name(string Text, int Start, int End) : Syntax(Start, End);

    public sealed record Number(double Value, int Start, int End) : Syntax(Start, End);

    public sealed record Quoted(string Text, int Start, int End) : Syntax(Start, End);

    public sealed record Dot(int Start, int End) : Syntax(Start, End);

    public sealed record Bracket(Syntax Inner, int Start, int End) : Syntax(Start, End)
    {
        protected override IEnumerable<Syntax> Children => [Inner];
    }

    public sealed record Signed(bool IsNegative, Syntax Operand, int Start) : Syntax(Start, Operand.End)
    {
        protected override IEnumerable<Syntax> Children => [Operand];
    }

    public sealed record Not(Syntax Operand, int Start) : Syntax(Start, Operand.End)
    {
        protected override IEnumerable<Syntax> Children => [Operand];
    }

    /// <summary>Operands of one precedence, side by side, so that a sum of 20,000 terms is not 20,000 levels deep.</summary>
    public sealed record Chain(Syntax First, IReadOnlyList<(Token Operator, Syntax Operand)> Rest)
        : Syntax(First.Start, Rest[^1].Operand.End)
    {
        protected override IEnumerable<Syntax> Children => Rest.Select(link => link.Operand).Prepend(First);
    }

    public sealed record Call(string Function, IReadOnlyList<(Name? Name, Syntax Value)> Arguments, int Start, int End)
        : Syntax(Start, End)
    {
        protected override IEnumerable<Syntax> Children => Arguments.Select(argument => argument.Value);
    }
}
