namespace VgpencrCluster.Tabular.Attachments;

/// <summary>How another file writes a variant's alleles.</summary>
/// <param name="IsSwapped">Whether it counts the other allele.</param>
/// <param name="IsOtherStrand">Whether it names their complements.</param>
internal readonly record struct Orientation(bool IsSwapped, bool IsOtherStrand);

/// <summary>A variant's A1 and A2.</summary>
internal readonly record struct Alleles(string Counted, string Other)
{
    /// <summary>PLINK 1's word for an allele that nobody in the file has. PLINK 2 writes a full stop.</summary>
    private const string Unseen = "0";

    /// <summary>Whether the other strand looks like a swap, as for A/T and C/G.</summary>
    public bool IsAmbiguous => InCapitals.Complement is { } complement && complement == InCapitals.Swapped;

    private Alleles Swapped => new(Other, Counted);

    /// <summary>PLINK's own simulations have the alleles D and d, which must stay apart.</summary>
    private Alleles InCapitals => Counted.Equals(Other, StringComparison.OrdinalIgnoreCase)
        ? this
        : new(Counted.ToUpperInvariant(), Other.ToUpperInvariant());

    /// <summary>Only single bases have one: on the other strand, an insertion is written from another position.</summary>
    private Alleles? Complement => (ComplementOf(Counted), ComplementOf(Other)) is ({ } counted, { } other) ? new(counted, other) : null;

    public static Alleles Of(string counted, string other) =>
        new(counted == "." ? Unseen : string.Intern(counted), other == "." ? Unseen : string.Intern(other));

    /// <summary>Null where these are not the model's alleles on either strand.</summary>
    public Orientation? Against(Alleles model) =>
        (IsSwapOf(model) ?? InCapitals.IsSwapOf(model.InCapitals)) is { } isSwapped ? new(isSwapped, IsOtherStrand: false)
        : InCapitals.Complement?.IsSwapOf(model.InCapitals) is { } isAlsoSwapped ? new(isAlsoSwapped, IsOtherStrand: true)
        : null;

    public override string ToString() => Wording.QuoteAll([Counted, Other]);

    private static string? ComplementOf(string allele) =>
        allele switch { "A" => "T", "T" => "A", "C" => "G", "G" => "C", Unseen => Unseen, _ => null };

    private static bool Agree(string first, string second) => first == second || first == Unseen || second == Unseen;

    /// <summary>Null where they fit in neither order.</summary>
    private bool? IsSwapOf(Alleles model) => this == model || Fits(model) ? false : Swapped.Fits(model) ? true : null;

    private bool Fits(Alleles model) => Agree(Counted, model.Counted) && Agree(Other, model.Other)
        && (Counted == Unseen || Counted != model.Other) && (Other == Unseen || Other != model.Counted);
}
