using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Core;

namespace VgpencrCluster.Coordinator.Plots;

/// <summary>The plots' colours. Colour is never the only sign: rules carry their names, and lines are listed in order.</summary>
internal static class Palette
{
    public static readonly OxyColor Ink = OxyColor.FromUInt32(0xff1c2630);
    public static readonly OxyColor Text = OxyColor.FromUInt32(0xff56626e);
    public static readonly OxyColor Grey = OxyColor.FromUInt32(0xffa9b3bd);
    public static readonly OxyColor Grid = OxyColor.FromUInt32(0xffe9edf1);
    public static readonly OxyColor Blue = OxyColor.FromUInt32(0xff1767a6);
    public static readonly OxyColor Band = OxyColor.FromUInt32(0x301767a6);
    public static readonly OxyColor Faint = OxyColor.FromUInt32(0x701767a6);

    private static readonly OxyColor Red = OxyColor.FromUInt32(0xffc8500a);
    private static readonly OxyColor Green = OxyColor.FromUInt32(0xff00875f);
    private static readonly OxyColor Purple = OxyColor.FromUInt32(0xff8a4fb0);

    /// <summary>For the leading groups.</summary>
    public static readonly OxyColor[] Lines =
        [Blue, Red, Green, Purple, OxyColor.FromUInt32(0xffe0a100), OxyColor.FromUInt32(0xff56b4e9), OxyColor.FromUInt32(0xffe27fb0), Ink];

    public static OxyColor Of(SelectionRule rule) => rule switch
    {
        SelectionRule.Min => Green,
        SelectionRule.Paired => Red,
        _ => Purple,
    };

    public static OxyColor Line(int index) => Lines[index % Lines.Length];

    /// <summary>From blue at −1, through nearly white, to red at 1.</summary>
    public static OxyColor Signed(double share) => OxyColor.Interpolate(Grid, share < 0 ? Blue : Red, Math.Abs(share));

    public static Html Swatch(OxyColor colour) => $"<i class=\"swatch\" style=\"background:{Css(colour)}\"></i>";

    /// <summary>For series that have the colours of <see cref="Line"/>, in order.</summary>
    public static Html Legend(IEnumerable<string> names) =>
        $"<ul class=\"legend\">{Html.Join(names.Select(Html (name, index) => $"<li>{Swatch(Line(index))}{name}</li>"))}</ul>";

    public static string Css(OxyColor colour) =>
        colour.IsInvisible() ? "none" : "#" + Convert.ToHexStringLower([colour.R, colour.G, colour.B, colour.A]);
}
