using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Tests;

/// <summary>Runs a chain as the runner does, and reads its results.</summary>
internal static class Fits
{
    public static RandomStream Stream(int seed) => new((UInt128)seed);

    public static FitResult Complete(this IChain chain)
    {
        while (chain.Advance())
        {
        }

        return chain.Finish();
    }

    public static byte[] Saved(this IChain chain)
    {
        using var stream = new MemoryStream();
        chain.Save(new BinaryWriter(stream));
        return stream.ToArray();
    }

    /// <summary>Completes a fit that is saved, and restored into a fresh chain, after every few steps.</summary>
    public static FitResult CompleteWithRestarts(Func<IChain> start, int steps)
    {
        var chain = start();
        for (var step = 1; chain.Advance(); step++)
        {
            if (step % steps == 0)
            {
                var saved = chain.Saved();
                chain = start();
                chain.Restore(new BinaryReader(new MemoryStream(saved)));
            }
        }

        return chain.Finish();
    }

    public static Target Named(this FitResult fit, string name) => fit.Targets.Single(target => target.Name == name);

    public static double Figure(this FitResult fit, string name) =>
        fit.Figures.Single(figure => figure.Name == name).Value!.Value;

    /// <summary>Every number in a result.</summary>
    public static double[] Numbers(this FitResult fit) =>
    [
        .. fit.Targets.SelectMany(target => new[] { target.Values, target.Se, target.Lower, target.Upper })
            .SelectMany(column => column ?? []),
        .. fit.Figures.Select(figure => figure.Value ?? double.NaN),
    ];

    public static double Metric(this Target target, string name, double[]? truth) =>
        Scoring.Score(target, truth).Single(metric => metric.Name == name).Value!.Value;

    public static double Metric(this Target target, string name, Sample sample) =>
        target.Metric(name, Scoring.TruthOf(target, sample.Truth));
}
