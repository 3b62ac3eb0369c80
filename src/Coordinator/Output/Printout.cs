using System.Globalization;

namespace VgpencrCluster.Coordinator.Output;

/// <summary>Gathers what a finished job prints, and keeps the flags and files that it names as parts.</summary>
internal sealed class Printout() : StringWriter(CultureInfo.InvariantCulture)
{
    private Sentence _earlier = "";

    public Sentence Text => $"{_earlier}{ToString()}";

    public void Say(Sentence line)
    {
        _earlier = $"{Text}{line}{NewLine}";
        GetStringBuilder().Clear();
    }
}
