using System;
using System.Collections;
using System.Collections.Generic;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Threading;
using System.Threading.Tasks;

namespace Features;

public class Generic<TKey, TValue> where TKey : notnull where TValue : class?, IDisposable, new()
{
    public virtual T? Find<T>(T? fallback) => default;
    public void Blit<T, TSpan>() where T : unmanaged where TSpan : allows ref struct { }
    public (int Count, string? Name)[] Pairs(dynamic source, List<string?>? names) => [];
    protected internal class Nested<TInner> where TInner : struct, TKey { }
    private class Secret { }
}

public sealed class Derived : Generic<string, System.IO.MemoryStream>
{
    public override T? Find<T>(T? fallback) where T : default => default;
    public new void Blit<T, TSpan>() { }
}

public delegate ref readonly TOut Pick<in TIn, TOut>(TIn from);

[Flags]
public enum Sides : byte { Right = 2, None = 0, Left = 1 }

public static class Calls
{
    public const decimal Price = 1.50m;
    public const double Missing = double.NaN;
    public static volatile int Counter;
    public static void Defaults(string text = "a\"b\n", char mark = '\'', float ratio = 0.5f, long? size = null, Sides sides = Sides.Left | Sides.Right, CancellationToken token = default) { }
    public static void Unnamed(Sides sides = (Sides)8, Sides? maybe = Sides.Left, decimal price = -2.5m, nint handle = 1) { }
    public static void Early([Optional, DefaultParameterValue(3)] int first, int @class) { }
    public static ref int Refs(ref int a, in int b, out int c, ref readonly int d, scoped ref int e, scoped Span<int> f) => throw null!;
    public static void Many(params int[] items) { }
    public static void Many(params ReadOnlySpan<string> items) { }
    public static unsafe void Pointers(int* data, delegate* unmanaged[Cdecl]<int, void> callback) { }
    [Obsolete("Use Many.", DiagnosticId = "F1")]
    [return: NotNullIfNotNull(nameof(text))]
    public static string? Marked([NotNullWhen(true)] string? text, [CallerMemberName] string caller = "") => text;
    [System.Diagnostics.DebuggerStepThrough]
    public static async Task WaitAsync() => await Task.Yield();
    internal static void Hidden() { }
}

public struct Money : IAddable<Money>
{
    private string currency;
    public static Money Zero => default;
    public readonly int Cents => 0;
    public static Money operator +(Money a, Money b) => a;
    public static Money operator checked +(Money a, Money b) => a;
    public static Money operator >>>(Money a, int by) => a;
    public void operator -=(Money other) { }
    public static implicit operator Money(int cents) => default;
    public static explicit operator int(Money money) => 0;
    static Money IAddable<Money>.operator -(Money a) => a;
}

public interface IAddable<TSelf> where TSelf : IAddable<TSelf>
{
    static abstract TSelf Zero { get; }
    static abstract TSelf operator +(TSelf a, TSelf b);
    static abstract TSelf operator -(TSelf a);
    static virtual bool IsExact => true;
    string Describe() => "";
    sealed void Print() { }
}

public record Person(string Name, int Age);
public sealed record Student(string Name) : Person(Name, 0)
{
    public required string School { get; init; }
    public override string ToString() => Name;
}
public readonly record struct Point(int X);

public readonly ref struct Window<T>
{
    public readonly ref readonly T First;
    [UnscopedRef] public ref readonly T Peek() => ref First;
}

public unsafe struct Buffer { public fixed byte Bytes[4]; }
[InlineArray(3)] public struct Three<T> { private T element; }

public abstract class Shape : IEnumerable<(int X, int Y)>, IInternal
{
    protected Shape(string name, out int id) => id = 0;
    ~Shape() { }
    public abstract event EventHandler? Moved;
    [AllowNull] public string Name { get => ""; protected set { } }
    public int Id { get; internal set; }
    [IndexerName("Corners")] public int this[int index] => 0;
    IEnumerator<(int X, int Y)> IEnumerable<(int X, int Y)>.GetEnumerator() => throw null!;
    IEnumerator IEnumerable.GetEnumerator() => throw null!;
    void IInternal.Touch() { }
}

public abstract class Square : Shape
{
    internal Square() : base("", out _) { }
}

internal interface IInternal { void Touch(); }

public static class Extensions
{
    public static int Classic(this string text) => 0;

    extension(System.IO.Path)
    {
        public static bool IsHidden(string? path) => false;
    }

    extension<TItem>(List<TItem> list)
    {
        public bool IsEmpty => list.Count == 0;
        public TItem Pop() => list[0];
    }

    extension(List<int> numbers)
    {
        public int Total => 0;
    }
}

public class Shadow
{
    public int System => 0;
    public void Open(global::System.IO.FileMode mode = global::System.IO.FileMode.Open) { }
}

#nullable disable
public class Legacy
{
    public string Name(string key) => key;
}
