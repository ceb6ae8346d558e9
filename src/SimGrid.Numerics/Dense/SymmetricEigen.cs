using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace SimGrid.Numerics.Dense;

/// <summary>The eigenvalues of a small symmetric matrix in increasing order, and its eigenvectors in columns.</summary>
public sealed record SymmetricEigen(double[] Values, Matrix Vectors)
{
    public static SymmetricEigen Of(Matrix a)
    {
        SingleThreaded.Ensure();
        var symmetric = DenseMatrix.Create(a.Rows, a.Columns, (i, j) => (a[i, j] + a[j, i]) / 2);
        var decomposition = symmetric.Evd(Symmetricity.Symmetric);
        var vectors = new Matrix(a.Rows, a.Columns);
        decomposition.EigenVectors.ToRowMajorArray().CopyTo(vectors.Values, 0);
        return new SymmetricEigen([.. decomposition.EigenValues.Select(value => value.Real)], vectors);
    }
}
