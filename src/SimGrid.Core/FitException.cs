namespace SimGrid.Core;

/// <summary>Fails a fit for a cause in its data. The <c>fits</c> table shows the message as it stands.</summary>
/// <param name="message">The cause, in the user's terms.</param>
public sealed class FitException(string message) : Exception(message);
