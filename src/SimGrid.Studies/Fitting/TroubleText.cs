using System.Text.RegularExpressions;

namespace SimGrid.Studies.Fitting;

/// <summary>Tells whether two failures, warnings or messages say the same thing.</summary>
public static partial class TroubleText
{
    /// <summary>Stands for a number that varies.</summary>
    public const string AnyNumber = "#";

    private const int LongestGist = 1000;

    private const string Number = @"(?:0x[0-9a-fA-F]+|[-+]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)";

    // What follows an error: R's calls, Python's calls, and the warnings that came before it.
    private static readonly string[] Sequels = ["\n  in ", "\n  File \"", "\nwarning: "];

    /// <summary>The text without the calls that led to it, and no longer than a reader would go on.</summary>
    public static string Gist(string text)
    {
        var length = Math.Min(text.Length, LongestGist);
        foreach (var sequel in Sequels)
        {
            var start = text.AsSpan(0, length).IndexOf(sequel);
            if (start >= 0)
            {
                length = start;
            }
        }

        return text[..length];
    }

    /// <summary>The same for texts that are alike. It decides which methods are set aside, so it should not change.</summary>
    public static string Form(string text) => Numbers().Replace(Gist(text), AnyNumber);

    /// <summary>Of two gists of one form, the first with <see cref="AnyNumber"/> where they differ.</summary>
    public static string Common(string gist, string other)
    {
        if (gist == other)
        {
            return gist;
        }

        var theirs = Numbers().Matches(other);
        var place = 0;
        return Numbers().Replace(gist, ours =>
        {
            var isSame = place < theirs.Count && theirs[place].ValueSpan.SequenceEqual(ours.ValueSpan);
            place++;
            return isSame ? ours.Value : AnyNumber;
        });
    }

    // A list of numbers counts as one, since its length varies too. The digits of a name, such as x2, are no number.
    // The quantity that a convergence warning names is treated alike, or one warning would fall into many groups.
    [GeneratedRegex($@"(?<=\. The worst quantity is ).+|(?<![\w.])(?:{AnyNumber}|{Number})(?:,? +{Number}|,{Number})*")]
    private static partial Regex Numbers();
}
