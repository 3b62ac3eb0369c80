using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>
/// Other people's genotypes as a model needs them: its variants alone, each counting the allele that it counted in training.
/// PLINK makes the rarer allele A1, so files of other people often swap them.
/// </summary>
internal sealed class CohortVariants : IAttachedFile
{
    private readonly PlinkFiles _files;
    private readonly List<Entry> _entries = [];

    /// <param name="files">The new genotypes.</param>
    /// <param name="columns">Those that the model reads.</param>
    /// <param name="variants">What it knows of those that came from genotypes.</param>
    public CohortVariants(PlinkFiles files, IReadOnlyCollection<string> columns, IEnumerable<Variant> variants)
    {
        _files = files;
        var (wanted, known) = (columns.ToHashSet(), variants.ToLookup(variant => variant.Column));
        var places = files.Names.Index().Where(entry => wanted.Contains(entry.Item)).ToLookup(entry => entry.Item, entry => entry.Index);
        _entries.AddRange(columns.Where(name => places.Contains(name) || known.Contains(name))
            .Select(name => Find(name, known[name].FirstOrDefault(), [.. places[name]])));
    }

    public string Source => _files.Source;

    public IReadOnlyList<string> Names => _entries.ConvertAll(entry => entry.Name);

    /// <summary>Refuses or reports the variants that the files lack, and reports those on the other strand.</summary>
    /// <param name="otherColumns">Those of the table and the matrix, which may hold a variant's counts themselves.</param>
    /// <param name="matters">Whether a variant has any part in the predictions.</param>
    /// <param name="fillsAbsent">Whether the user lets a mean stand in for an absent one.</param>
    /// <param name="warn">Told what was done.</param>
    public void Settle(IEnumerable<string> otherColumns, Func<string, bool> matters, bool fillsAbsent, Action<Diagnostic> warn)
    {
        var others = otherColumns.ToHashSet();
        _entries.RemoveAll(entry => entry is { Place: null, Obstacle: null } && others.Contains(entry.Name));
        var used = _entries.FindAll(entry => matters(entry.Name) || entry.Known is null);
        var absent = used.FindAll(entry => entry.Place is null);
        if (absent.Count > 0)
        {
            var finding = $"{Source} lacks {absent.Count:N0} of the model's {Wording.Count(used.Count, "variant")}: "
                + $"{Wording.List(absent.Select(entry => Wording.Quote(entry.Name) + entry.Obstacle))}.";
            if (!fillsAbsent || absent.Exists(entry => entry.Known is null))
            {
                throw Refusal(absent, finding);
            }

            warn(new(Code.AbsentVariants, $"{finding} Each counts as its mean in training."));
        }

        ReportStrands(used, warn);
        if (used.FindAll(entry => entry.Known is null && matters(entry.Name)) is [_, ..] unknown)
        {
            warn(new(Code.LayoutAssumed,
                $"The model has no alleles for {Wording.QuoteAll(unknown.Select(entry => entry.Name))}, as they did not come from PLINK "
                + $"files in training. A1 of {Source} is counted: check that the training data counted the same allele."));
        }
    }

    public Func<int, IAttachedColumn> Match(Table table)
    {
        var rows = new PlinkRows(_files.People.Match(table), _files.People.Count);
        return index => new PlinkCalls(_files, _entries[index].Place, rows)
        {
            IsSwapped = _entries[index].Orientation.IsSwapped,
            TrainingMean = _entries[index].Known?.Mean,
        };
    }

    public void Dispose() => _files.Dispose();

    private static InputException Refusal(List<Entry> absent, string finding)
    {
        var isMismatch = absent.Exists(entry => entry.Obstacle is not null);
        var check = isMismatch
            ? "A change of strand does not explain that, so check the ids and the genome build."
            : "Check that both sets of files name their variants in the same way.";
        var remedy = absent.TrueForAll(entry => entry.Known is not null)
            ? (Sentence)$" To score without them, give {UserOption.AbsentVariants:mean}."
            : null;
        return new InputException(isMismatch ? Code.BadValue : Code.UnknownColumn, $"{finding} {check}{remedy}");
    }

    /// <summary>A site with three alleles is often split into two variants of one id, which the alleles tell apart.</summary>
    private Entry Find(string name, Variant? known, List<int> places)
    {
        var model = known is null ? (Alleles?)null : Alleles.Of(known.Counted, known.Other);
        var fitting = places
            .Select(place => (Place: place, Orientation: model is null ? default(Orientation) : _files.Alleles[place].Against(model.Value)))
            .Where(found => found.Orientation is not null).GroupBy(found => found.Orientation!.Value.IsOtherStrand)
            .MinBy(strand => strand.Key)?.ToList();
        return fitting is [var (only, orientation)] ? new Entry(name, known, only, orientation!.Value)
            : places is [] ? new Entry(name, known)
            : new Entry(name, known, Obstacle: fitting is null
                ? $" (its alleles are {_files.Alleles[places[0]]}, but the model's are {model})"
                : $" ({fitting.Count:N0} variants there have that id)");
    }

    private void ReportStrands(List<Entry> used, Action<Diagnostic> warn)
    {
        if (used.FindAll(entry => entry.Orientation.IsOtherStrand) is [_, ..] mended)
        {
            var open = used.FindAll(entry => entry.Place is { } place && _files.Alleles[place].IsAmbiguous);
            warn(new(Code.StrandFlipped,
                $"{Source} has {Wording.Count(mended.Count, "variant")} of the model on the other strand, now counted as in training: "
                + $"{Wording.QuoteAll(mended.Select(entry => entry.Name))}."
                + (open is [] ? "" : " For A/T and C/G the alleles cannot show the strand, so check it for "
                    + $"{Wording.QuoteAll(open.Select(entry => entry.Name))}.")));
        }
    }

    /// <summary>A variant and its place in the files. Where they have its id but it has no place, the obstacle says why.</summary>
    private sealed record Entry(string Name, Variant? Known, int? Place = null, Orientation Orientation = default, string? Obstacle = null);
}
