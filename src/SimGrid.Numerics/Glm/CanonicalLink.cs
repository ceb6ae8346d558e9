using System.Numerics.Tensors;

namespace SimGrid.Numerics.Glm;

/// <summary>
/// The link of a Gaussian, binomial or Poisson response, whose log likelihood is y predictor - size b(predictor).
/// </summary>
public enum CanonicalLink
{
    Identity,
    Logit,
    Log,
}

public static class CanonicalLinks
{
    /// <summary>
    /// Writes b and its first two derivatives at each predictor. The spans are equally long and do not overlap.
    /// </summary>
    public static void Evaluate(
        this CanonicalLink link, ReadOnlySpan<double> predictor, Span<double> cumulant, Span<double> mean, Span<double> variance)
    {
        switch (link)
        {
            case CanonicalLink.Log:
                TensorPrimitives.Exp(predictor, mean);
                mean.CopyTo(cumulant);
                mean.CopyTo(variance);
                break;
            case CanonicalLink.Logit:
                // All three come from exp(-|x|), which cannot overflow.
                TensorPrimitives.CopySign(predictor, -1, variance);
                TensorPrimitives.Exp(variance, variance);
                TensorPrimitives.Add(variance, 1, mean);
                TensorPrimitives.Log(mean, cumulant);
                for (var i = 0; i < predictor.Length; i++)
                {
                    var larger = 1 / mean[i];
                    var smaller = variance[i] * larger;
                    mean[i] = predictor[i] > 0 ? larger : smaller;
                    variance[i] = larger * smaller;
                    cumulant[i] += Math.Max(predictor[i], 0);
                }

                break;
            default:
                TensorPrimitives.Multiply(predictor, predictor, cumulant);
                TensorPrimitives.Multiply(cumulant, 0.5, cumulant);
                predictor.CopyTo(mean);
                variance.Fill(1);
                break;
        }
    }

    /// <summary>The highest log likelihood that any predictor gives a row.</summary>
    public static double Saturated(this CanonicalLink link, double response, double size) => link switch
    {
        CanonicalLink.Log => LogShare(response, size) - response,
        CanonicalLink.Logit => LogShare(response, size) + LogShare(size - response, size),
        _ => size > 0 ? response * response / (2 * size) : 0,
    };

    private static double LogShare(double count, double size) => count > 0 ? count * Math.Log(count / size) : 0;
}
