namespace SimGrid.Scripts;

/// <summary>What a script returned as <c>saved</c>, as the bytes of a file that its language reads.</summary>
/// <param name="Extension">"rds" or "pickle".</param>
public sealed record SavedObject(string Extension, byte[] Content);
