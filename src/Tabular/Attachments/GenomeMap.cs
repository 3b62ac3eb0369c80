using System.Globalization;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>A variant's place.</summary>
/// <param name="Chromosome">As the .bim names it.</param>
/// <param name="Position">In base pairs, or 0 where the file has none.</param>
/// <param name="Offset">From the start of the first chromosome, with all of them end to end.</param>
internal readonly record struct MapPlace(string Chromosome, double Position, double Offset);

/// <summary>Lays the chromosomes of a .bim end to end, in the file's order, so that variants can be drawn along them.</summary>
internal sealed class GenomeMap
{
    private readonly Dictionary<string, MapPlace> _places = [];

    public GenomeMap(IEnumerable<Locus> loci)
    {
        static double Parse(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value is > 0 and < 1e15 ? value : 0;

        List<(string Id, string Chromosome, double Position)> all = [.. loci.Select(one => (one.Id, one.Chromosome, Parse(one.Position)))];
        HasPositions = all.Exists(variant => variant.Position > 0);
        foreach (var chromosome in all.GroupBy(variant => variant.Chromosome))
        {
            // A file without positions still has its variants in order.
            double[] steps = [.. chromosome.Select((variant, place) => HasPositions ? variant.Position : place)];
            var (least, start) = (steps.Min(), Length);
            foreach (var (variant, step) in chromosome.Zip(steps))
            {
                _places.TryAdd(variant.Id, new(chromosome.Key, variant.Position, start + step - least));
            }

            Chromosomes.Add((chromosome.Key, start, start + steps.Max() - least + 1));
        }
    }

    public bool HasPositions { get; }

    public List<(string Name, double Start, double End)> Chromosomes { get; } = [];

    public double Length => Chromosomes is [.., var last] ? last.End : 0;

    /// <summary>Of those columns that are variants.</summary>
    public List<MapPlace> PlacesOf(IEnumerable<string> columns) =>
        [.. columns.Where(_places.ContainsKey).Select(column => _places[column])];
}
