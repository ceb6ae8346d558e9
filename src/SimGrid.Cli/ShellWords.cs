using System.Text;

namespace SimGrid.Cli;

/// <summary>Words as a POSIX shell quotes them. Nothing is ever expanded or run.</summary>
internal static class ShellWords
{
    public static string Quote(string word) => $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>Null if a quote is left open.</summary>
    public static List<string>? Split(string text)
    {
        var words = new List<string>();
        StringBuilder? word = null;
        char? quote = null;
        for (var at = 0; at < text.Length; at++)
        {
            var letter = text[at];
            if (quote is null && char.IsWhiteSpace(letter))
            {
                EndWord();
                continue;
            }

            word ??= new StringBuilder();
            if (letter == quote)
            {
                quote = null;
            }
            else if (quote is null && letter is '\'' or '"')
            {
                quote = letter;
            }
            else if (letter == '\\' && at + 1 < text.Length && CanEscape(text[at + 1], quote))
            {
                at++;
                word.Append(text[at]);
            }
            else
            {
                word.Append(letter);
            }
        }

        EndWord();
        return quote is null ? words : null;

        void EndWord()
        {
            if (word is not null)
            {
                words.Add(word.ToString());
            }

            word = null;
        }
    }

    private static bool CanEscape(char letter, char? quote) =>
        quote is null || (quote == '"' && letter is '"' or '\\' or '$' or '`');
}
