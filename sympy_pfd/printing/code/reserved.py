"""Names that the exported function cannot have: keywords, and what libraries or our code define."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_MATH = _words(
    """acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh drem erf erfc exp exp10
    exp2 expm1 fabs fdim finite floor fma fmax fmin fmod frexp gamma hypot ilogb isinf isnan j0 j1
    jn ldexp lgamma llrint llround log log10 log1p log2 logb lrint lround modf nan nearbyint
    nextafter nexttoward pow remainder remquo rint round scalb scalbln scalbn significand sin sincos
    sinh sqrt tan tanh tgamma trunc y0 y1 yn cabs cacos cacosh carg casin casinh catan catanh ccos
    ccosh cexp cimag clog conj cpow cproj creal csin csinh csqrt ctan ctanh"""
)
C = frozenset(name + size for name in _MATH for size in ("", "f", "l")) | _words(
    """alignas alignof asm auto bool break case char const constexpr continue default do double else
    enum extern false float for goto if inline int long nullptr register restrict return short
    signed sizeof static static_assert struct switch thread_local true typedef typeof typeof_unqual
    union unsigned void volatile while main complex imaginary I NAN INFINITY NULL HUGE_VAL EOF linux
    unix errno assert size_t wchar_t float_t double_t div_t fpclassify isfinite isnormal signbit
    signgam abort abs alloca atexit atof atoi atol bcmp bcopy bsearch bzero calloc div execl execv
    exit ffs fork fprintf fputc fputs free fscanf fwrite getenv index isalnum isalpha isdigit
    islower isspace isupper labs ldiv llabs malloc memchr memcmp memcpy memmove memset printf putc
    putchar puts qsort rand random realloc rindex scanf select snprintf sprintf srand sscanf strcat
    strchr strcmp strcpy strdup strlen strncmp strncpy strstr strtod strtol system tolower
    toupper"""
)
CPP = C | _words(
    """and and_eq bitand bitor catch char8_t char16_t char32_t class co_await co_return co_yield
    compl concept const_cast consteval constinit decltype delete dynamic_cast explicit export friend
    mutable namespace new noexcept not not_eq operator or or_eq private protected public
    reinterpret_cast requires static_cast template this throw try typeid typename using virtual xor
    xor_eq std T"""
)
# Fortran has no reserved words, but a procedure must not hide an intrinsic one or our own names.
FORTRAN = _words(
    """x w out wp abs achar acos acosh adjustl adjustr aimag aint all allocated anint any asin asinh
    associated atan atan2 atanh bit_size btest ceiling char cmplx conjg cos cosh count cpu_time
    cshift dble digits dim dot_product dprod eoshift epsilon erf erfc exp exponent findloc float
    floor fraction gamma huge hypot iachar iand ichar ieor index int ior ishft kind lbound len
    len_trim log log10 log_gamma logical matmul max maxloc maxval merge min minloc minval mod modulo
    nearest nint norm2 not null pack parity precision present product radix random_number range rank
    real repeat reshape scale scan shape sign sin sinh size spacing spread sqrt sum tan tanh tiny
    transfer transpose trim ubound unpack verify abort access alarm besj0 besj1 exit flush free link
    loc malloc rand rename second signal sleep stat system time"""
)
