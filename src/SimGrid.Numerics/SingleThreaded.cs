namespace SimGrid.Numerics;

/// <summary>Keeps MathNet off the shared thread pool: a fit has one thread. Call it before any routine that could fork.</summary>
public static class SingleThreaded
{
    static SingleThreaded() => MathNet.Numerics.Control.MaxDegreeOfParallelism = 1;

    public static void Ensure()
    {
        // The static constructor has run by now.
    }
}
