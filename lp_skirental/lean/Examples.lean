import Theorems
/-! # The hypotheses can be met, and the definitions give the known numbers -/
namespace SkiRental

/-- The README's instance: n = 10, and a ratio above 2 has a chance of at most 1/10. -/
def readme : List (Tail Rat) := [⟨2, 1 / 10⟩]

theorem readme_is_instance : IsInstance 10 readme := by unfold IsInstance; decide +kernel

/-- It meets the hypothesis of theorem 3, so it has an OPT. -/
example : ∃ opt, IsOpt 10 readme opt :=
  (optimum_is_unique_and_tight 10 readme readme_is_instance (by decide +kernel)).imp
    fun _ h => h.1

/-- By theorem 2, some policy achieves 223/133, and none achieves 5/3. -/
theorem readme_achieved : ∃ f, Achieves 10 readme f (1 + 90 / 133) :=
  (mass_decides 10 readme _ readme_is_instance (by decide +kernel)).mpr (by decide +kernel)

example : ¬ ∃ f, Achieves 10 readme f (1 + 2 / 3) := by
  rw [mass_decides 10 readme _ readme_is_instance (by decide +kernel)]; decide +kernel

/-- By theorem 4, that holds for seasons of every length. -/
example : ∃ f, AchievesForever 10 readme f (1 + 90 / 133) :=
  let ⟨f, h⟩ := readme_achieved
  ⟨_, (n_days_suffice 10 readme f _ readme_is_instance).2 h⟩

/-- With no tails and n = 2, the greedy gives the classical policy, whose ratio is 4/3. -/
example : greedyUpTo 2 [] (1 / 3 : Rat) 2 = [1 / 3, 2 / 3] := by decide +kernel

/-- Buying on day n for sure has the ratio 2 - 1/n in a long season, and 1 in a short one. -/
example : (ratio 10 10 10 : Rat) = 19 / 10 ∧ (ratio 10 10 50 : Rat) = 19 / 10 ∧
    (ratio 10 10 9 : Rat) = 1 := by decide +kernel

/-- `greedy_solves_lp` needs λ′ ≥ 0 and δ ≥ 0. Otherwise the greedy goes negative. -/
example : greedy 2 [] (-1 : Rat) 1 < 0 ∧ greedy 2 [⟨1, -1⟩] (1 : Rat) 1 < 0 := by decide +kernel

/-- Lets `decide` try every day. -/
local instance (n : Nat) (p : Nat → Prop) [DecidablePred p] :
    Decidable (∀ t, 1 ≤ t → t ≤ n → p t) :=
  decidable_of_iff (∀ t, t ≤ n → 1 ≤ t → p t) (by grind)

/-- Theorem 3 needs γ ≥ 2 - 1/n. At n = 3 with the tail (1, 2/3), two policies achieve OPT. -/
example : IsOpt 3 [⟨1, 2 / 3⟩] (5 / 3 : Rat) ∧
    Achieves 3 [⟨1, 2 / 3⟩] (byDay [1 / 3, 1 / 3, 1 / 3]) (5 / 3 : Rat) ∧
    Achieves 3 [⟨1, 2 / 3⟩] (byDay [1 / 3, 0, 2 / 3]) (5 / 3 : Rat) := by
  refine ⟨by_certificate (K := Rat) 3 [⟨⟨1, 1⟩, ⟨2, 3⟩⟩] (.between ⟨5, 3⟩ ⟨5, 3⟩)
    ⟨[1, 1, 1], [1, 0, 0], [[0, 0, 2]]⟩ (by read_numerals) (by decide +kernel), ?_⟩
  unfold Achieves IsPolicy MeetsTails; decide +kernel

/-- The check passes a true claim: at n = 2 with no tails, OPT is 4/3. -/
example : check 2 [] (.between ⟨4, 3⟩ ⟨4, 3⟩) ⟨[1, 2], [1, 1], []⟩ = true := by decide +kernel

/-- It refuses the same certificate for a bound that is too high, or too low. -/
example : check 2 [] (.between ⟨7, 5⟩ ⟨7, 5⟩) ⟨[1, 2], [1, 1], []⟩ = false ∧
    check 2 [] (.between ⟨5, 4⟩ ⟨5, 4⟩) ⟨[1, 2], [1, 1], []⟩ = false := by decide +kernel

/-- At n = 2, each of the two days has a ratio above 1 in one season, so δ = 1/3 is infeasible. The
same weights say nothing against δ = 1/2. -/
example : check 2 [⟨⟨1, 1⟩, ⟨1, 3⟩⟩] .infeasible ⟨[], [], [[1, 1]]⟩ = true ∧
    check 2 [⟨⟨1, 1⟩, ⟨1, 2⟩⟩] .infeasible ⟨[], [], [[1, 1]]⟩ = false := by decide +kernel

/-! ## The shape of the optimum -/

/-- n = 9, with γ = 2: P_0 is the days 1 to 4, and P_1 the days 5 and 6. -/
example : before 9 2 1 = 4 ∧ daysIn 9 2 1 = 2 ∧ before 9 2 2 = 6 := by decide

/-- For the tail (2, 1/10) at n = 9, the greedy has the mass 1 at λ′ = 40/59. -/
def nine : Nat → Rat := greedy 9 [⟨2, 1 / 10⟩] (99 / 59 - 1)

theorem nine_is_optimal : IsOptimal 9 [⟨((2 : Nat) : Rat), 1 / 10⟩] nine (99 / 59) := by
  refine ⟨by_certificate (K := Rat) 9 [⟨⟨2, 1⟩, ⟨1, 10⟩⟩] (.between ⟨99, 59⟩ ⟨99, 59⟩)
    ⟨[50, 9, 0, 0, 59, 0, 59, 303, 110],
      [9, 0, 0, 0, 0, 0, 0, 8, 64], [[0, 144, 72, 216, 72, 144, 72, 0, 0]]⟩ (by read_numerals) (by decide +kernel), ?_⟩
  unfold Achieves IsPolicy MeetsTails; decide +kernel

/-- It meets the hypotheses of theorem 6 up to j = 2, where the paper's stop at j = 1. -/
example : sum 7 nine = 3 / 10 :=
  (theorem_one 9 2 2 _ _ nine (by decide) (by decide) (by decide +kernel) (by decide)
    nine_is_optimal (.inr (by decide +kernel)) 2 (by decide) 1 (by decide)).trans
    (by decide +kernel)

/-- It meets those of theorem 7 for j = 1. So P_1 has a day with the mass 0. -/
example : nine 6 = 0 := by
  obtain ⟨k, _, spare, _, _, _, zero⟩ := theorem_one_as_printed 9 2 1 _ _ nine (by decide)
    (by decide) (by decide) (by decide +kernel) (by decide +kernel) nine_is_optimal 1 (by decide)
  have : k + 1 < 2 := spare (by decide)
  exact zero 1 (by omega) (by decide)

/-- With j = 0 there need be no such day. At n = 5 with the tail (2, 1/5), P_0 is the days 1 and 2. -/
example : sum 5 (greedy 5 [⟨2, 1 / 5⟩] (52 / 101 : Rat)) = 1 ∧
    0 < greedy 5 [⟨2, 1 / 5⟩] (52 / 101 : Rat) 2 := by decide +kernel

/-- By theorem 8, some optimal policy has a day with the mass 0 between two days with more. -/
example : ∃ (n : Nat) (c : Tail Rat) (f : Nat → Rat) (opt : Rat) (a b d : Nat),
    IsOptimal n [c] f opt ∧ a < b ∧ b < d ∧ 0 < f a ∧ f b = 0 ∧ 0 < f d :=
  let ⟨n, c, f, opt, _, _, _, best, drops⟩ := drops_without_end (K := Rat) 1
  let ⟨_, first, second, _, rest⟩ := drops 0 (by decide)
  ⟨n, c, f, opt, _, _, _, best, first, second, rest⟩

/-- By theorem 9, OPT is 27/19 at n = 3. -/
example : IsOpt 3 [] (27 / 19 : Rat) :=
  cast (congrArg _ (by decide +kernel)) (classical_optimum (K := Rat) 3 (by decide))

/-- By theorem 10, OPT is 8/5 at n = 4 with the tail (2, 0), where t₁ = 3. -/
example : IsOpt 4 [⟨2, 0⟩] (8 / 5 : Rat) :=
  cast (congrArg _ (by decide +kernel))
    (pure_tail_optimum (K := Rat) 4 3 2 (by decide) (by decide +kernel) (by decide +kernel)).1

/-! ## Every price, and several tails -/

/-- By theorem 11, the policy for n = 10 bounds OPT at every price. -/
example (m : Nat) (hm : 1 ≤ m) :
    ∃ g, Achieves m readme g ((1 + 1 / ((10 : Nat) : Rat)) * (1 + 90 / 133)) :=
  let ⟨f, h⟩ := readme_achieved
  every_price m 10 readme f _ hm (by decide) (by decide +kernel) h

/-- Theorem 11 needs γ ≥ 2. The tail (3/2, 0) can be met at n = 2, but not at n = 3. -/
example : Achieves 2 [⟨3 / 2, 0⟩] (byDay [0, 1]) (3 / 2 : Rat) ∧
    Infeasible 3 [⟨(3 / 2 : Rat), 0⟩] := by
  refine ⟨by unfold Achieves IsPolicy MeetsTails; decide +kernel, ?_⟩
  exact by_certificate (K := Rat) 3 [⟨⟨3, 2⟩, ⟨0, 1⟩⟩] .infeasible ⟨[], [], [[1, 1, 1]]⟩
    (by read_numerals) (by decide +kernel)

/-- By theorem 12, the tail (3/2, 1/2) allows the ratio 2 at every price. -/
example (m : Nat) (hm : 1 ≤ m) : ∃ g, Achieves m [⟨3 / 2, 1 / 2⟩] g (2 : Rat) :=
  every_price_any_gamma m 3 _ (byDay [1 / 2, 1 / 2]) _ hm (by decide)
    (by unfold Achieves IsPolicy MeetsTails; decide +kernel) (by decide +kernel)

def two : List (Tail Rat) := [⟨2, 1 / 5⟩, ⟨3, 1 / 20⟩]

/-- By theorem 13, no total exceeds an echo. At n = 7, the second tail leads from day 2 to day 0. -/
example (l : Rat) : sum 2 (greedy 7 two l) ≤ 1 / 20 + l * (growth 7 ^ 0 - 1) := by
  obtain ⟨H, least, below⟩ := several_tails 7 two l (by unfold IsInstance; decide +kernel)
  refine Std.le_trans (below 2 (by decide)).1 ((least 2 (by decide)).2 _ ?_)
  exact .back (c := ⟨3, 1 / 20⟩) (.tail _ (.head _)) (by decide) (by decide +kernel) (.stop 0)

/-- Its last hypothesis can be met, so that the formula gives the greedy: here on day 1. -/
example : ∃ h, Echo 7 two (3 / 4) 1 h ∧ sum 1 (greedy 7 two (3 / 4)) = h := by
  obtain ⟨H, least, below⟩ := several_tails 7 two (3 / 4) (by unfold IsInstance; decide +kernel)
  refine ⟨H 1, (least 1 (by decide)).1, (below 1 (by decide)).2 fun y _ _ => ?_⟩
  obtain rfl : y = 1 := by omega
  have start : 0 ≤ H 0 := (below 0 (by decide)).1
  have first : H 1 ≤ 1 / 8 :=
    Std.le_trans ((least 1 (by decide)).2 _ (.stop 1)) (by decide +kernel)
  rw [ratioRow_le (by decide), excess_succ, excess_zero, sum]
  grind

end SkiRental
