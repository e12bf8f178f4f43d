/-!
# Ski rental with tail constraints: what is proved

The definitions follow Dinitz, Im, Lavastida, Moseley and Vassilvitskii, "Controlling Tail Risk in
Online Ski-Rental", SODA 2024. This file holds no proofs. If you accept it, and Lean accepts the
proofs, there is nothing else to read.

Renting costs 1 a day and buying costs `n`. We buy on the morning of day `t`, and the season ends on
day `x`. Days count from 1. The paper's λ′ is written `l`, since `λ` is a keyword.
-/
namespace SkiRental
open Lean.Grind Std
attribute [local instance] Semiring.natCast

-- `K` is any linearly ordered field, such as the rationals or the reals.
variable {K : Type} [Field K] [LE K] [LT K] [IsLinearOrder K] [LawfulOrderLT K] [OrderedRing K]
  [DecidableLT K]

/-! ## The problem (Sections 2 and 3) -/

/-- `sum n f` is f 1 + f 2 + … + f n. -/
def sum : Nat → (Nat → K) → K
  | 0, _ => 0
  | n + 1, f => sum n f + f (n + 1)

/-- What we pay. -/
def cost (n t x : Nat) : Nat := if t > x then x else n + t - 1

/-- α(t, x): our cost, divided by the offline optimum. -/
def ratio (n t x : Nat) : K := (cost n t x : K) / ((min x n : Nat) : K)

/-- A policy buys on day `t` with probability `f t`. -/
def IsPolicy (n : Nat) (f : Nat → K) : Prop := (∀ t, 1 ≤ t → t ≤ n → 0 ≤ f t) ∧ sum n f = 1

/-- α_f(x), of Equation (1). -/
def expectedRatio (n : Nat) (f : Nat → K) (x : Nat) : K := sum n fun t => ratio n t x * f t

/-- The chance of a ratio above γ: the mass on the bad interval I_γ(x). -/
def chanceAbove (n : Nat) (f : Nat → K) (γ : K) (x : Nat) : K :=
  sum n fun t => if ratio n t x > γ then f t else 0

/-- A tail constraint: in every season, the ratio exceeds γ with a chance of at most δ. -/
structure Tail (K : Type) where
  γ : K
  δ : K

def MeetsTails (n : Nat) (tails : List (Tail K)) (f : Nat → K) : Prop :=
  ∀ c ∈ tails, ∀ x, 1 ≤ x → x ≤ n → chanceAbove n f c.γ x ≤ c.δ

/-- `f` is a policy that meets the tails, and its worst expected ratio is at most `r`. -/
def Achieves (n : Nat) (tails : List (Tail K)) (f : Nat → K) (r : K) : Prop :=
  IsPolicy n f ∧ MeetsTails n tails f ∧ ∀ x, 1 ≤ x → x ≤ n → expectedRatio n f x ≤ r

/-- Some policy achieves `upper`, and none achieves less than `lower`. -/
def OptBetween (n : Nat) (tails : List (Tail K)) (lower upper : K) : Prop :=
  (∃ f, Achieves n tails f upper) ∧ ∀ f r, Achieves n tails f r → lower ≤ r

def IsOpt (n : Nat) (tails : List (Tail K)) (opt : K) : Prop := OptBetween n tails opt opt

def Infeasible (n : Nat) (tails : List (Tail K)) : Prop :=
  ¬ ∃ f, IsPolicy n f ∧ MeetsTails n tails f

/-- The instances that the theorems cover. -/
def IsInstance (n : Nat) (tails : List (Tail K)) : Prop := 2 ≤ n ∧ ∀ c ∈ tails, 1 ≤ c.γ ∧ 0 ≤ c.δ

/-! ## LP(λ′) and the greedy (Appendix E, with the tails of Section 3.2) -/

/-- The left-hand side of the ratio constraint of season `x`. -/
def ratioRow (n : Nat) (f : Nat → K) (x : Nat) : K :=
  sum x fun t => ((n : K) + (t : K) - (x : K) - 1) / (x : K) * f t

/-- `f` is a feasible solution of LP(λ′). The objective is its mass, `sum n f`. -/
def FeasibleLP (n : Nat) (tails : List (Tail K)) (l : K) (f : Nat → K) : Prop :=
  (∀ t, 1 ≤ t → t ≤ n → 0 ≤ f t) ∧ MeetsTails n tails f ∧ ∀ x, 1 ≤ x → x ≤ n → ratioRow n f x ≤ l

def lowest (first : K) (others : List K) : K :=
  others.foldr (fun a b => if a < b then a else b) first

/-- The most that fits on day `x`, where `f` holds the earlier days and is 0 from day `x` on.
A tail counts only if day `x` is in its bad interval I_γ(x). That is the rule of Section 3.2, which we
apply to day 1 too. -/
def greedyStep (n : Nat) (tails : List (Tail K)) (l : K) (f : Nat → K) (x : Nat) : K :=
  lowest ((x : K) / ((n : K) - 1) * (l - ratioRow n f x))
    ((tails.filter fun c => ratio n x x > c.γ).map fun c => c.δ - chanceAbove n f c.γ x)

/-- A list as a function of the day: its first entry is day 1, and days past its end get 0. -/
def byDay (masses : List K) (t : Nat) : K := (0 :: masses).getD t 0

/-- The greedy's masses on the first `x` days. -/
def greedyUpTo (n : Nat) (tails : List (Tail K)) (l : K) : Nat → List K
  | 0 => []
  | x + 1 =>
    let earlier := greedyUpTo n tails l x
    earlier ++ [greedyStep n tails l (byDay earlier) (x + 1)]

def greedy (n : Nat) (tails : List (Tail K)) (l : K) : Nat → K := byDay (greedyUpTo n tails l n)

/-! ## Policies that may buy on any day, or never -/

/-- The mean of `value t` in season `x`. What `f` has not bought by then rents throughout, as if it
bought on day `x + 1`. -/
def seasonMean (f : Nat → K) (x : Nat) (value : Nat → K) : K :=
  (sum x fun t => value t * f t) + value (x + 1) * (1 - sum x f)

/-- Like `Achieves`, with no last day and no longest season. Mass short of 1 never buys. -/
def AchievesForever (n : Nat) (tails : List (Tail K)) (f : Nat → K) (r : K) : Prop :=
  ∀ x, 1 ≤ x → 0 ≤ f x ∧ sum x f ≤ 1 ∧ seasonMean f x (fun t => ratio n t x) ≤ r ∧
    ∀ c ∈ tails, seasonMean f x (fun t => if ratio n t x > c.γ then 1 else 0) ≤ c.δ

/-! ## Claims about one instance, in natural numbers -/

structure Fraction where
  num : Nat
  den : Nat

def Fraction.value (q : Fraction) : K := (q.num : K) / (q.den : K)

def Tail.value (c : Tail Fraction) : Tail K := ⟨c.γ.value, c.δ.value⟩

inductive Claim where
  | between (lower upper : Fraction)
  | infeasible

def Claim.Holds (n : Nat) (tails : List (Tail K)) : Claim → Prop
  | between lower upper => OptBetween n tails lower.value upper.value
  | infeasible => Infeasible n tails

/-! ## One tail, with a whole γ (Section 4) -/

/-- q = 1 + 1/(n - 1), by which the classical policy grows each day. -/
def growth (n : Nat) : K := 1 + 1 / ((n : K) - 1)

/-- The number of days in the interval P_j. -/
def daysIn (n γ j : Nat) : Nat := (n - 1) / γ ^ (j + 1)

/-- The last day before P_j. So the paper's ℓ_j is the next day, and its r_j is `before (j + 1)`. -/
def before (n γ : Nat) : Nat → Nat
  | 0 => 0
  | j + 1 => before n γ j + daysIn n γ j

def lesser (a b : K) : K := if a < b then a else b

/-- `opt` is OPT, and the policy `f` achieves it. -/
def IsOptimal (n : Nat) (tails : List (Tail K)) (f : Nat → K) (opt : K) : Prop :=
  IsOpt n tails opt ∧ Achieves n tails f opt

/-! ## Any tails -/

/-- `Echo n tails l x h`: some sequence of tails leads back from day `x`, each to its last safe day,
and `h` is the sum of their δ and of the classical total λ′ (q^a - 1) on the day `a` where it ends. -/
inductive Echo (n : Nat) (tails : List (Tail K)) (l : K) : Nat → K → Prop where
  | stop (x) : Echo n tails l x (l * (growth n ^ x - 1))
  | back {c x a h} : c ∈ tails → a < x → (∀ t, 1 ≤ t → t ≤ x → (ratio n t x > c.γ ↔ a < t)) →
      Echo n tails l a h → Echo n tails l x (c.δ + h)

/-! ## The theorems -/

variable (K)

/-- 1. The greedy is feasible for LP(λ′), and no feasible solution has more mass (Theorem 19). -/
def GreedySolvesLP : Prop :=
  ∀ n tails (l : K), IsInstance n tails → 0 ≤ l →
    FeasibleLP n tails l (greedy n tails l) ∧
    ∀ f, FeasibleLP n tails l f → sum n f ≤ sum n (greedy n tails l)

/-- 2. Some policy achieves 1 + λ′ exactly when the greedy's mass is at least 1. -/
def MassDecides : Prop :=
  ∀ n tails (l : K), IsInstance n tails → 0 ≤ l →
    ((∃ f, Achieves n tails f (1 + l)) ↔ 1 ≤ sum n (greedy n tails l))

/-- 3. If every γ is at least 2 - 1/n, then OPT exists, and the greedy at OPT - 1 is the only policy
that achieves it. On every day its ratio is OPT, or a tail that counts on that day is tight
(Theorems 7 and 8). -/
def OptimumIsUniqueAndTight : Prop :=
  ∀ n (tails : List (Tail K)), IsInstance n tails → (∀ c ∈ tails, 2 - 1 / (n : K) ≤ c.γ) →
    ∃ opt, IsOpt n tails opt ∧
      let g := greedy n tails (opt - 1)
      Achieves n tails g opt ∧
      (∀ f, Achieves n tails f opt → ∀ t, 1 ≤ t → t ≤ n → f t = g t) ∧
      ∀ x, 1 ≤ x → x ≤ n → expectedRatio n g x = opt ∨
        ∃ c ∈ tails, ratio n x x > c.γ ∧ chanceAbove n g c.γ x = c.δ

/-- 4. Buying after day n, or never, does not help. And a policy that is good in the first n seasons
is as good in every season. -/
def NDaysSuffice : Prop :=
  ∀ n tails (f : Nat → K) r, IsInstance n tails →
    (AchievesForever n tails f r → ∃ g, Achieves n tails g r) ∧
    (Achieves n tails f r → AchievesForever n tails (fun t => if t ≤ n then f t else 0) r)

/-- 5. Whatever a certificate holds, if `check` passes it then the claim is true. -/
def IsSound {Certificate : Type}
    (check : Nat → List (Tail Fraction) → Claim → Certificate → Bool) : Prop :=
  ∀ n tails claim certificate, check n tails claim certificate = true →
    claim.Holds (K := K) n (tails.map Tail.value)

/-- 6. Theorem 1 as one formula: the mass up to the w-th day of P_i. It holds for as long as the ratio
constraints have room for δ in each interval. -/
def TheoremOne : Prop :=
  ∀ (n γ j : Nat) (δ opt : K) f, 2 ≤ n → 2 ≤ γ → 0 ≤ δ → γ ^ (j + 1) ∣ n - 1 →
    IsOptimal n [⟨(γ : K), δ⟩] f opt →
    (j = 0 ∨ ((j : K) + 1) * δ * ((n : K) - 1) ≤ (opt - 1) * ((before n γ j : K) + 1)) →
    ∀ i, i ≤ j → ∀ w, w ≤ daysIn n γ i → sum (before n γ i + w) f =
      (i : K) * δ + lesser δ ((opt - 1) * (growth n ^ (γ ^ i * w) - 1))

/-- 7. Theorem 1 under the paper's hypotheses (Lemmas 12 and 15, and Corollary 16). In P_i, the policy
grows by q^(γ^i) a day for `k` days. On the next, it takes what is left of the mass δ, which is no
more than growing would give. After that it is 0, and if j ≥ 1 there is such a day. -/
def TheoremOneAsPrinted : Prop :=
  ∀ (n γ j : Nat) (δ opt : K) f, 2 ≤ γ → γ ^ (j + 1) ∣ n - 1 → 2 * γ ^ (j + 1) + 1 ≤ n →
    0 ≤ δ → δ < 1 / (2 * (γ : K) * ((j : K) + 1)) → IsOptimal n [⟨(γ : K), δ⟩] f opt →
    ∀ i, i ≤ j → ∃ k, k < daysIn n γ i ∧ (1 ≤ j → k + 1 < daysIn n γ i) ∧
      let start := before n γ i
      let rate : K := growth n ^ γ ^ i
      (∀ w, w < k → f (start + w + 1) = (opt - 1) * (rate - 1) * rate ^ w) ∧
      f (start + k + 1) ≤ (opt - 1) * (rate - 1) * rate ^ k ∧
      (sum (k + 1) fun w => f (start + w)) = δ ∧
      ∀ w, k < w → w < daysIn n γ i → f (start + w + 1) = 0

/-- 8. With one tail, the optimal policy can fall to 0 and rise again any number of times. -/
def DropsWithoutEnd : Prop :=
  ∀ k, ∃ (n : Nat) (c : Tail K) (f : Nat → K) (opt : K) (up down : Nat → Nat),
    IsInstance n [c] ∧ IsOptimal n [c] f opt ∧ ∀ i, i < k →
      1 ≤ up i ∧ up i < down i ∧ down i < up (i + 1) ∧ up (i + 1) ≤ n ∧
      0 < f (up i) ∧ f (down i) = 0 ∧ 0 < f (up (i + 1))

/-- 9. With no tail, OPT is 1/(1 - (1 - 1/n)^n) (Section 2). -/
def ClassicalOptimum : Prop :=
  ∀ n, 2 ≤ n → IsOpt n [] (1 / (1 - (1 - 1 / (n : K)) ^ n))

/-- 10. Theorem 2, for the tail (γ, 0) where t₁ = (n - 1)/(γ - 1) is whole (Theorems 25 and 26). The
paper prints the mass of day t₁ as (λ - 1)/γ - 1. Its proof derives the value here. -/
def PureTailOptimum : Prop :=
  ∀ (n t₁ : Nat) (γ : K), 2 ≤ n → 2 ≤ γ → (γ - 1) * (t₁ : K) = (n : K) - 1 →
    let opt := 1 + (γ - 1) /
      (1 + γ / ((n : K) - 1) * ((n : K) * (growth n ^ (n - 1 - t₁) - 1) + 1))
    IsOpt n [⟨γ, 0⟩] opt ∧ ∀ f, Achieves n [⟨γ, 0⟩] f opt → ∀ t, 1 ≤ t → t ≤ n →
      f t = if t < t₁ then 0 else if t = t₁ then (opt - 1) / (γ - 1) else
        γ * (opt - 1) / (((n : K) - 1) * (γ - 1)) * growth n ^ (t - t₁ - 1)

/-! ## Three theorems that are not in the paper -/

/-- 11. If every γ is at least 2, then OPT at any price m is at most 1 + 1/n times OPT at n. -/
def EveryPrice : Prop :=
  ∀ (m n : Nat) (tails : List (Tail K)) f r, 1 ≤ m → 2 ≤ n → (∀ c ∈ tails, 2 ≤ c.γ) →
    Achieves n tails f r → ∃ g, Achieves m tails g ((1 + 1 / (n : K)) * r)

/-- 12. For any γ, the ratio of a policy that never buys on day n bounds OPT at every price m. -/
def EveryPriceAnyGamma : Prop :=
  ∀ (m n : Nat) (tails : List (Tail K)) f r, 1 ≤ m → 2 ≤ n →
    Achieves n tails f r → f n = 0 → ∃ g, Achieves m tails g r

/-- 13. Theorem 1 for several tails. Each day has a least echo H. The greedy's total never exceeds H,
and equals it for as long as H meets the ratio constraints. -/
def SeveralTails : Prop :=
  ∀ n tails (l : K), IsInstance n tails → ∃ H : Nat → K,
    (∀ x, x ≤ n → Echo n tails l x (H x) ∧ ∀ h, Echo n tails l x h → H x ≤ h) ∧
    ∀ x, x ≤ n → sum x (greedy n tails l) ≤ H x ∧
      ((∀ y, 1 ≤ y → y ≤ x → ratioRow n (fun t => H t - H (t - 1)) y ≤ l) →
        sum x (greedy n tails l) = H x)

end SkiRental
