namespace SimGrid.Numerics.Glm;

/// <summary>The data and the penalty together leave some combination of coefficients undetermined.</summary>
public sealed class SingularFitException() : Exception("The penalised information matrix is not positive definite.");
