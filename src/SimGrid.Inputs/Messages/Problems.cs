namespace SimGrid.Inputs.Messages;

/// <summary>Gathers the faults of a study, so that one attempt shows them all.</summary>
public sealed class Problems
{
    private const int Most = 20;

    private readonly List<Problem> _found = [];

    public void Add(Place place, string message)
    {
        var problem = new Problem(place, message);
        if (_found.Count < Most && !_found.Contains(problem))
        {
            _found.Add(problem);
        }
    }

    /// <summary>Runs a step that stops at its first fault, and goes on with <paramref name="fallback"/> if it does.</summary>
    public T Try<T>(Func<T> step, T fallback)
    {
        try
        {
            return step();
        }
        catch (InputException error)
        {
            foreach (var problem in error.Problems)
            {
                Add(problem.Place, problem.Message);
            }

            return fallback;
        }
    }

    /// <summary>Runs a step that stops at its first fault, and says whether it had none.</summary>
    public bool Try(Action step) => Try(
        () =>
        {
            step();
            return true;
        },
        fallback: false);

    public void ThrowIfAny()
    {
        if (_found.Count > 0)
        {
            throw new InputException([.. _found.OrderBy(problem => problem.Place.Line)]);
        }
    }
}
