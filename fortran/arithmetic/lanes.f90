!> How much independent work a kernel takes at once.
module prolate_lanes
   implicit none
   private

   !> As many doubles as the widest vector unit holds. It is the same on every processor, since
   !> the lanes of a block share their choices, such as where to cut a series.
   integer, parameter, public :: lanes = 8
end module prolate_lanes
