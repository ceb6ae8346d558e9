using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Results;

/// <summary>The parts of one target, by whichever names they were given. One that was not given is null.</summary>
internal sealed class GivenParts
{
    private readonly ScriptValue?[] _parts = new ScriptValue?[(int)Part.Beside + 1];

    public GivenParts(string target, ScriptValue value)
    {
        var isTest = TargetReader.IsTest(value);
        for (var i = 0; i < value.Count; i++)
        {
            var name = value.Names![i];
            var part = PartNames.Of(name);
            if (part == Part.Unknown && !isTest)
            {
                throw new FitException($"target '{target}' has an {Wording.Unknown("part", name, PartNames.Own)}");
            }

            if (_parts[(int)part] is null || PartNames.IsPreferred(name))
            {
                _parts[(int)part] = value.At(i);
            }
        }

        SplitInterval(target);
        var hasInterval = _parts[(int)Part.Lower] is not null && _parts[(int)Part.Upper] is not null;
        if (_parts[(int)Part.Estimate] is null && _parts[(int)Part.PValue] is null && !hasInterval)
        {
            throw new FitException($"target '{target}' has no 'estimate'");
        }

        if (isTest && Estimate is { Count: > 1 } groups)
        {
            Compare(groups);
        }
    }

    public ScriptValue? Estimate => this[Part.Estimate];

    public ScriptValue? Se => this[Part.Se];

    public ScriptValue? Lower => this[Part.Lower];

    public ScriptValue? Upper => this[Part.Upper];

    public ScriptValue? PValue => this[Part.PValue];

    private ScriptValue? this[Part part] => _parts[(int)part] is { Kind: not ValueKind.Null } given ? given : null;

    private void SplitInterval(string target)
    {
        if (this[Part.Interval] is not { } interval)
        {
            return;
        }

        if (interval.Count != 2)
        {
            throw new FitException($"the interval of '{target}' must be two numbers; for a vector give 'lower' and 'upper'");
        }

        _parts[(int)Part.Lower] = interval.At(0);
        _parts[(int)Part.Upper] = interval.At(1);
    }

    // A test of two groups gives each group's estimate, and an interval for the first less the second.
    private void Compare(ScriptValue groups)
    {
        var hasDifference = groups is { IsNumbers: true, Count: 2 } && Lower is not null;
        _parts[(int)Part.Estimate] = hasDifference ? ScriptValue.Of(groups.Numbers[0] - groups.Numbers[1]) : null;
    }
}
