using SimGrid.Core;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Interpreters;

/// <summary>
/// Keeps track of the values that an interpreter holds for a whole scenario: what <c>prepare</c> returned, and the data of a
/// file. Each has a numbered place there.
/// </summary>
internal sealed class KeptValues(Interpreter interpreter)
{
    private const int MostScenarios = 3;

    // The one that was used last is at the end.
    private readonly List<UInt128> _scenarios = [];
    private readonly List<Entry> _entries = [];

    /// <summary>The place of a value, which <paramref name="fill"/> puts there unless it has done so before.</summary>
    /// <param name="what">Tells it from the scenario's other values.</param>
    /// <exception cref="FitException">Filling it failed, now or before.</exception>
    public int Place(Script script, UInt128 scenario, object what, Action<int> fill, CancellationToken cancellation)
    {
        _scenarios.Remove(scenario);
        _scenarios.Add(scenario);
        if (_scenarios.Count > MostScenarios)
        {
            Drop(script, _scenarios[0], cancellation);
        }

        var entry = _entries.Find(each => each.Scenario == scenario && each.What.Equals(what)) ?? Add(scenario, what, fill);
        return entry.Fault is null ? entry.Place : throw new FitException(entry.Fault);
    }

    public void Put(Script script, int place, ScriptValue value, CancellationToken cancellation) =>
        interpreter.Ask(script, "keep", [("place", ScriptValue.OfWhole(place)), ("value", value)], cancellation);

    public ScriptValue Get(Script script, int place, CancellationToken cancellation) =>
        interpreter.Ask(script, "give", [("place", ScriptValue.OfWhole(place))], cancellation);

    /// <summary>For when preparing this scenario may have overwritten the files of the others.</summary>
    public void DropAllBut(Script script, UInt128 scenario, CancellationToken cancellation)
    {
        foreach (var other in _scenarios.FindAll(each => each != scenario))
        {
            Drop(script, other, cancellation);
        }
    }

    private Entry Add(UInt128 scenario, object what, Action<int> fill)
    {
        var place = Enumerable.Range(1, _entries.Count + 1).Except(_entries.Select(each => each.Place)).First();
        var entry = new Entry(scenario, what, place);
        _entries.Add(entry);
        try
        {
            fill(place);
        }
        catch (FitException error)
        {
            entry.Fault = error.Message;
        }
        catch
        {
            _entries.Remove(entry);
            throw;
        }

        return entry;
    }

    private void Drop(Script script, UInt128 scenario, CancellationToken cancellation)
    {
        _scenarios.Remove(scenario);
        foreach (var entry in _entries.FindAll(each => each.Scenario == scenario))
        {
            _entries.Remove(entry);
            Put(script, entry.Place, ScriptValue.Null, cancellation);
        }
    }

    private sealed record Entry(UInt128 Scenario, object What, int Place)
    {
        public string? Fault { get; set; }
    }
}
