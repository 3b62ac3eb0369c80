using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Core.Tests.Formulas;

/// <summary>A group map is often typed by hand, and a slip in a group's name splits that group.</summary>
public sealed class GroupNameTests : IDisposable
{
    private readonly Frames _frames = new();

    [Theory]
    [InlineData("Size", true)]
    [InlineData("size.", true)]
    [InlineData("ｓｉｚｅ", true)]
    [InlineData("sizes", false)]
    public void Names_that_look_alike_stay_apart_with_a_warning(string other, bool isAlike)
    {
        var map = _frames.Csv($"column,group|x,size|z,{other}", "groups.csv");
        var frame = _frames.Load(Frames.Train, new FrameOptions("y ~ x + z") { GroupMapPath = map });

        Assert.Equal(["size", other], Frames.GroupNames(frame));
        Assert.Equal(isAlike, _frames.Warnings.Exists(warning => warning.Contains($"'size' and '{other}' in the column 'group'")));
    }

    public void Dispose() => _frames.Dispose();
}
