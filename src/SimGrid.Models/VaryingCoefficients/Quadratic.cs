namespace SimGrid.Models.VaryingCoefficients;

/// <summary>A log density g's - s'Ps / 2 in a step s of one set of coefficients. It allocates nothing once made.</summary>
internal sealed class Quadratic(int terms)
{
    // A pivot below this share of its diagonal entry is mostly rounding error.
    private const double LeastPivot = 1e-12;

    /// <summary>g.</summary>
    public double[] Gradient { get; } = new double[terms];

    /// <summary>P, by rows. <see cref="Factor"/> overwrites its lower triangle with the Cholesky factor.</summary>
    public double[] Precision { get; } = new double[terms * terms];

    /// <summary>Starts a new sum from a term with a diagonal precision.</summary>
    public void Reset(double[] gradient, double[] precision)
    {
        gradient.CopyTo(Gradient, 0);
        Array.Clear(Precision);
        for (var i = 0; i < terms; i++)
        {
            Precision[(i * terms) + i] = precision[i];
        }
    }

    /// <summary>Returns false if the precision is singular.</summary>
    public bool Factor()
    {
        var matrix = Precision;
        for (var i = 0; i < terms; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var entry = matrix[(i * terms) + j];
                for (var k = 0; k < j; k++)
                {
                    entry -= matrix[(i * terms) + k] * matrix[(j * terms) + k];
                }

                if (i == j && !(entry > LeastPivot * matrix[(i * terms) + i]))
                {
                    return false;
                }

                matrix[(i * terms) + j] = i == j ? Math.Sqrt(entry) : entry / matrix[(j * terms) + j];
            }
        }

        return true;
    }

    /// <summary>
    /// Overwrites a vector v with the coordinates in which the density is standard normal about 0, and returns v'P⁻¹v.
    /// Applied to the gradient, it gives the mode in those coordinates.
    /// </summary>
    public double Whiten(double[] vector)
    {
        var squares = 0.0;
        for (var i = 0; i < terms; i++)
        {
            for (var k = 0; k < i; k++)
            {
                vector[i] -= Precision[(i * terms) + k] * vector[k];
            }

            vector[i] /= Precision[(i * terms) + i];
            squares += vector[i] * vector[i];
        }

        return squares;
    }

    /// <summary>Overwrites standard coordinates with the step that they stand for.</summary>
    public void Correlate(double[] vector)
    {
        for (var i = terms - 1; i >= 0; i--)
        {
            for (var k = i + 1; k < terms; k++)
            {
                vector[i] -= Precision[(k * terms) + i] * vector[k];
            }

            vector[i] /= Precision[(i * terms) + i];
        }
    }
}
