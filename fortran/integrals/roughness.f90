!> Where the samples of a subinterval that failed are rough: at one point, at an end, or all over.
module prolate_roughness_dp
   use prolate_kinds, only: wp => kind_dp
   use prolate_rule_pairs_dp, only: rule_pair
   use prolate_subinterval_dp, only: subinterval
   implicit none
   private
   public :: find_roughness, has_spike, differences

   !> Differences of this order all but remove a function that is well sampled. They are scaled to
   !> be at most the largest |f|, and a jump then gives this share of its height.
   integer, parameter, public :: high_order = 6
   real(wp), parameter, public :: jump_roughness = 10/64.0_wp

   !> A difference is rough if it is above this share of the largest.
   real(wp), parameter :: rough_share = 1/30.0_wp
   !> Above this share of the mean |f|, it comes from waves that are barely resolved, if at all.
   real(wp), parameter :: wavy_share = 1/100.0_wp

   type, public :: roughness
      real(wp) :: height = 0
      real(wp) :: bracket(2) = 0        !< the nodes of the largest difference lie between these
      logical :: is_at_point = .false.
      logical :: is_wavy = .false.     !< most differences are about as large as f
      integer :: rough_end = 0         !< an open end that is rough, while most of the rest is not
   end type roughness

contains

   !> By each rule's own nodes, which are evenly spaced locally, as the merged ones are not.
   pure type(roughness) function find_roughness(pair, s, x, values, mean) result(found)
      type(rule_pair), intent(in) :: pair
      type(subinterval), intent(in) :: s
      real(wp), intent(in) :: x(:), values(:, :), mean
      type(roughness) :: other

      found = along(pair%gauss)
      ! The sample beside an open end may be anything.
      other = along(pair%lobatto(merge(2, 1, s%is_open(1)): &
                                 size(pair%lobatto) - merge(1, 0, s%is_open(2))))
      if (other%height > 2*found%height) found = other

   contains

      pure type(roughness) function along(nodes) result(found)
         integer, intent(in) :: nodes(:)
         real(wp) :: t(size(nodes)), heights(size(nodes) - high_order), scales(size(heights))
         logical :: is_rough(size(heights))
         integer :: m, j, c, worst, from, to

         m = size(heights)
         t = merge(pair%inset(nodes), 1 - pair%inset(nodes), 2*nodes <= size(pair%inset))
         scales = abs(divided([((-1.0_wp)**j, j=1, size(t))], t))
         heights = 0
         do c = 1, size(values, 2)
            heights = max(heights, abs(divided(values(nodes, c), t))/scales)
         end do
         worst = maxloc(heights, 1)
         is_rough = heights > rough_share*heights(worst)
         found%is_wavy = 2*count(heights > wavy_share*mean) >= m
         if (.not. found%is_wavy .and. 2*count(is_rough) < m) then
            if (s%is_open(1) .and. is_rough(1)) found%rough_end = 1
            if (s%is_open(2) .and. is_rough(m)) found%rough_end = 2
            from = max(1, worst - 2*high_order)
            to = min(m, worst + 2*high_order)
            found%is_at_point = count(is_rough(from:to)) <= 2*high_order
         else
            ! Any place will tell how fast the waves are, but for one beside a singular end.
            from = merge(1 + m/4, 1, s%is_open(1))
            to = merge(m - m/4, m, s%is_open(2))
            worst = from - 1 + maxloc(heights(from:to), 1)
         end if
         found%height = heights(worst)
         found%bracket = x(nodes([worst, worst + high_order]))
      end function along

   end function find_roughness

   !> Divided differences, each level scaled by a mean step so that nothing overflows.
   pure function divided(f, t)
      real(wp), intent(in) :: f(:), t(:)
      real(wp) :: divided(size(f) - high_order), work(size(f)), step
      integer :: k, n

      n = size(f)
      step = (t(2) - t(1))/2
      work = f
      do k = 1, high_order
         work(:n - k) = (work(2:n - k + 1) - work(:n - k))*(step/(t(k + 1:) - t(:n - k)))
      end do
      divided = work(:n - high_order)
   end function divided

   !> The differences of any order of equally spaced values, halved at each level.
   pure function differences(f, level)
      real(wp), intent(in) :: f(:)
      integer, intent(in) :: level
      real(wp) :: differences(size(f) - level), work(size(f))
      integer :: k, n

      n = size(f)
      work = f
      do k = 1, level
         work(:n - k) = (work(2:n - k + 1) - work(:n - k))/2
      end do
      differences = work(:n - level)
   end function differences

   !> Whether f falls away steeply on both sides of its largest sample. However small that is, it
   !> may be the foot of a peak.
   pure logical function has_spike(values)
      real(wp), intent(in) :: values(:, :)
      integer, parameter :: apart = 4
      real(wp), parameter :: steep = 100
      integer :: top(2)

      top = maxloc(abs(values))
      has_spike = top(1) > apart .and. top(1) + apart <= size(values, 1)
      if (.not. has_spike) return
      has_spike = all(steep*abs(values(top(1) + [-apart, apart], top(2))) &
                      < abs(values(top(1), top(2))))
   end function has_spike

end module prolate_roughness_dp
