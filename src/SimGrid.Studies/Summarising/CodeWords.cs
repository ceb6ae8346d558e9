using System.Text;
using System.Text.RegularExpressions;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Studies.Summarising;

/// <summary>The words in the text of a summary's code.</summary>
internal sealed class CodeWords(SummaryCode code)
{
    private readonly string _text = string.Join(
        '\n', code.Files.Where(file => Language.Of(file.Name) is not null).Select(file => Encoding.UTF8.GetString(file.Content)));

    private readonly Dictionary<string, bool> _has = [];

    /// <summary>Whether the name is there, alone or as a part of one such as <c>beta_1</c>.</summary>
    public bool Has(string name)
    {
        if (!_has.TryGetValue(name, out var has))
        {
            has = Regex.IsMatch(_text, $@"(?<![^\W_]){Regex.Escape(name)}(?![^\W_])");
            _has[name] = has;
        }

        return has;
    }
}
