using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Values;

namespace SimGrid.Studies.Parameters;

/// <summary>Gives the values of one of a script's parameters their types, and warns where a type may surprise.</summary>
internal sealed class ScriptValueReader(string name, Action<Problem> warn)
{
    // A design may repeat one slip in thousands of rows.
    private const int MostWarnings = 20;

    private int _warnings;

    public ScriptValue Read(Node node)
    {
        switch (node)
        {
            case MapNode map:
                return ScriptValue.Map([.. map.Entries.Select(entry => (entry.Key, Read(entry.Value)))]);
            case ListNode list:
                WarnOfFlagsAmongText(list.Values);
                return ScriptValue.Vector([.. list.Values.Select(Read)]);
            case ScalarNode { Text: { } text } scalar:
                CheckForCode(scalar, text);
                return ReadScalar(scalar, text);
            default:
                return ScriptValue.Null;
        }
    }

    /// <summary>In <c>[no, low, high]</c> the first was hardly meant as false.</summary>
    public void WarnOfFlagsAmongText(IEnumerable<Node> values)
    {
        var scalars = values.OfType<ScalarNode>().Where(scalar => !scalar.IsNull).ToList();
        if (scalars.TrueForAll(scalar => !scalar.Quoted && BareWords.IsTyped(scalar.Text!)))
        {
            return;
        }

        foreach (var scalar in scalars.Where(scalar => !scalar.Quoted && !bool.TryParse(scalar.Text, out _)))
        {
            if (BareWords.Flag(scalar.Text!) is { } flag)
            {
                Warn(scalar, $"as {(flag ? "true" : "false")}, though it stands among text; for the word, write it in quotes");
            }
        }
    }

    private static ScriptValue ReadScalar(ScalarNode scalar, string text)
    {
        if (scalar.Quoted)
        {
            return ScriptValue.Of(text);
        }

        if (BareWords.Flag(text) is { } flag)
        {
            return ScriptValue.Of(flag);
        }

        if (BareWords.NonFinite(text) is { } number)
        {
            return ScriptValue.Of(number);
        }

        if (!BareWords.IsNumber(text))
        {
            return ScriptValue.Of(text);
        }

        var value = scalar.AsNumber("the value");
        return ScriptValue.Of(value) with { IsFloat = double.IsInteger(value) && text.AsSpan().ContainsAny(".eE") };
    }

    private void CheckForCode(ScalarNode scalar, string text)
    {
        if (scalar.Quoted)
        {
            return;
        }

        if (text is "NA" or "None")
        {
            Warn(scalar, "as text; write null for no value, or put it in quotes if text is meant");
        }
        else if (BareWords.LooksComputed(text))
        {
            throw new InputException(
                scalar.Place,
                $"{scalar.Description} in {Wording.Quote(name)} is not worked out, since nothing in a study is. "
                + $"Write the numbers, or '{text}' in quotes if text is meant");
        }
    }

    private void Warn(ScalarNode scalar, string how)
    {
        _warnings++;
        if (_warnings <= MostWarnings)
        {
            warn(new Problem(scalar.Place, $"{scalar.Description} in {Wording.Quote(name)} reaches the script {how}"));
        }
    }
}
