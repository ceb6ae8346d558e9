using System.Text.RegularExpressions;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Scripts.Cutting;

/// <summary>Finds a script's top-level definition of <c>summarise</c> without an interpreter, so that keys need none.</summary>
internal sealed partial class CodeOutline
{
    private readonly string _text;
    private readonly bool _isR;

    // The text with comments blanked, and with strings and all that is within brackets filled in.
    private readonly string _topLevel;

    public CodeOutline(string text, Language language)
    {
        _text = text;
        _isR = language == Language.R;
        _topLevel = WithBracketsFilled(CommentsAndStrings().Replace(text, Masked));
    }

    /// <summary>Whether the code uses the name, as it is or as a whole string. A package's function is not meant.</summary>
    public bool MentionsSummarise()
    {
        var code = CommentsAndStrings().Replace(_text, each => IsQuotedName(each.Value) ? each.Value : Masked(each));
        return Mention().IsMatch(code);
    }

    /// <summary>Its whole lines, with the comments and then the blank lines above; null unless there is one plain one.</summary>
    public Range? Definition()
    {
        if ((_isR ? DefinitionInR() : DefinitionInPython()).Matches(_topLevel) is not [var found])
        {
            return null;
        }

        var start = Above(found.Index, line => line.TrimStart().StartsWith('#'));
        start = Above(start, string.IsNullOrWhiteSpace);
        var end = found.Index + found.Length;
        return start..(string.IsNullOrWhiteSpace(_text[end..]) ? _text.Length : end);
    }

    private static bool IsQuotedName(string quoted) => quoted.Trim('"', '\'', '`') is Functions.Summarise or Functions.Summarize;

    private static string Masked(Match each) => new(each.Value[0] == '#' ? ' ' : '"', each.Length);

    private static string WithBracketsFilled(string code)
    {
        var filled = code.ToCharArray();
        var depth = 0;
        for (var at = 0; at < filled.Length; at++)
        {
            if (code[at] is ')' or ']' or '}')
            {
                depth--;
            }

            if (depth != 0)
            {
                filled[at] = '_';
            }

            if (code[at] is '(' or '[' or '{')
            {
                depth++;
            }
        }

        return new string(filled);
    }

    [GeneratedRegex("""#[^\n]*|\b[rR](["'])(-*)[(\[{].*?[)\]}]\2\1|(["'`])(?:\\.|[^\\])*?\3""", RegexOptions.Singleline)]
    private static partial Regex CommentsAndStringsInR();

    [GeneratedRegex("""#[^\n]*|("{3}|'{3}|"|')(?:\\.|[^\\])*?\1""", RegexOptions.Singleline)]
    private static partial Regex CommentsAndStringsInPython();

    // The body is in braces, or is one call.
    [GeneratedRegex(
        """^summari[sz]e *(?:<-|=)\s*(?:function|\\) *\(_*\)\s*(?:\{_*\}|(?!if\b|for\b|while\b)[\w.:]+\(_*\))[ \t\r]*(?:\n|\z)""",
        RegexOptions.Multiline)]
    private static partial Regex DefinitionInR();

    // It has no decorator, and lasts as long as lines of code are indented.
    [GeneratedRegex("""(?<!^@.*\s*)^def summari[sz]e\b.*(?:\n(?:[ \t\r]*\n)*[ \t]+\S.*)*\n?""", RegexOptions.Multiline)]
    private static partial Regex DefinitionInPython();

    [GeneratedRegex("""(?<!::)\bsummari[sz]e\b""")]
    private static partial Regex Mention();

    private Regex CommentsAndStrings() => _isR ? CommentsAndStringsInR() : CommentsAndStringsInPython();

    // The start of the run of such lines that ends here.
    private int Above(int start, Predicate<string> isPart)
    {
        while (start > 0)
        {
            var previous = _text.AsSpan(0, start - 1).LastIndexOf('\n') + 1;
            if (!isPart(_text[previous..start]) || !string.IsNullOrWhiteSpace(_topLevel[previous..start]))
            {
                break;
            }

            start = previous;
        }

        return start;
    }
}
