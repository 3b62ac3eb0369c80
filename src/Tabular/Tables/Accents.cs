using System.Text;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>
/// Joins a letter and a separate accent, as macOS may store them, into one character. The programs run without ICU,
/// where <see cref="string.Normalize()"/> does nothing, so the letters of European alphabets are listed here.
/// </summary>
internal static class Accents
{
    public static ReadOnlySpan<char> Compose(ReadOnlySpan<char> text)
    {
        if (!text.ContainsAnyInRange('\u0300', '\u0328'))
        {
            return text;
        }

        var composed = new StringBuilder(text.Length);
        foreach (var symbol in text)
        {
            var pairs = PairsFor(symbol);
            if (composed.Length > 0 && pairs.IndexOf(composed[^1]) is var at and >= 0 && at % 2 == 0)
            {
                composed[^1] = pairs[at + 1];
            }
            else
            {
                composed.Append(symbol);
            }
        }

        return composed.ToString();
    }

    /// <summary>Each bare letter, followed by the same letter with the accent.</summary>
    private static string PairsFor(char accent) => accent switch
    {
        '\u0300' => "AÀEÈIÌOÒUÙaàeèiìoòuù",
        '\u0301' => "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzź",
        '\u0302' => "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷ",
        '\u0303' => "AÃNÑOÕaãnñoõIĨiĩUŨuũ",
        '\u0304' => "AĀaāEĒeēIĪiīOŌoōUŪuū",
        '\u0306' => "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭИЙий",
        '\u0307' => "CĊcċEĖeėGĠgġIİZŻzż",
        '\u0308' => "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸЕЁеёІЇії",
        '\u030A' => "AÅaåUŮuů",
        '\u030B' => "OŐoőUŰuű",
        '\u030C' => "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzž",
        '\u0326' => "SȘsșTȚtț",
        '\u0327' => "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţ",
        '\u0328' => "AĄaąEĘeęIĮiįUŲuų",
        _ => "",
    };
}
